"""The wall time and peak memory of `linewright simulate`, start-up included."""

import argparse

import linewright as lw
from linewright.benchmarks.footprint import command


def measure(*arguments: str) -> str:
    seconds, megabytes, _ = command("simulate", "--quiet", *arguments)
    return f"{seconds:.1f} s, {megabytes:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shop", nargs="?", default="example:fms-fitted")
    shop = parser.parse_args().shop
    lw.compile_kernels("routing")
    for policy in ("best", "paper", "paper-ga", "random"):
        print(f"{policy}, 10 replications: {measure(shop, '--policy', policy)}", flush=True)
    for times in (1, 100):
        horizon = f"horizon={times * lw.read(shop).model_dump()['horizon']}"
        print(f"best, 1 replication, {horizon}: {measure(shop, '--replications=1', '--set', horizon)}")


if __name__ == "__main__":
    main()
