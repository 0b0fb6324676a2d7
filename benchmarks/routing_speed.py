"""The wall time and peak memory of `linewright simulate`, start-up included. It runs on Linux."""

import argparse
import os
import subprocess
import sys
import time

import linewright as lw


def measure(*arguments: str) -> str:
    began = time.monotonic()
    process = subprocess.Popen([sys.executable, "-m", "linewright", "simulate", "--quiet", *arguments])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"simulate {' '.join(arguments)} failed")
    return f"{time.monotonic() - began:.1f} s, {usage.ru_maxrss / 1024:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shop", nargs="?", default="example:fms-fitted")
    shop = parser.parse_args().shop
    subprocess.run(
        [sys.executable, "-c", "import linewright; linewright.compile_kernels('routing')"], check=True
    )
    for policy in ("best", "paper", "paper-ga", "random"):
        print(f"{policy}, 10 replications: {measure(shop, '--policy', policy)}", flush=True)
    for times in (1, 100):
        horizon = f"horizon={times * lw.read(shop).model_dump()['horizon']}"
        print(f"best, 1 replication, {horizon}: {measure(shop, '--replications=1', '--set', horizon)}")


if __name__ == "__main__":
    main()
