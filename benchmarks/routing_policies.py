"""Runs every shop in a folder saturated, under each policy, with buffers of 1 and 2 and with breakdowns.

It prints the throughput in percent of capacity. A deadlock would end it with an error.
"""

import argparse
from itertools import product
from pathlib import Path
from statistics import fmean

import linewright as lw

POLICIES = ("best", "paper", "paper-ga", "random")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--replications", type=int, default=10)
    arguments = parser.parse_args()
    print(f"| Shop | Q | Breakdowns | {' | '.join(POLICIES)} | best / random |\n{'| --- ' * 8}|")
    ratios, files = [], sorted(arguments.folder.glob("*.json"), key=lambda file: file.stat().st_size)
    for file, buffer, breakdowns in product(files, (1, 2), (None, {"mtbf": 6000, "mttr": 120})):
        shop = lw.read(file, arrival_interval=1, buffer=buffer, breakdowns=breakdowns)
        simulation = lw.simulate(shop, POLICIES, replications=arguments.replications)
        made = {name: figures.throughput.mean or 0 for name, figures in simulation.policies.items()}
        shares = " | ".join(f"{100 * value / (simulation.capacity or 1):.1f}" for value in made.values())
        ratios.append(made["best"] / made["random"])
        case = f"{file.stem} | {buffer} | {'yes' if breakdowns else 'no'}"
        print(f"| {case} | {shares} | {ratios[-1]:.2f} |", flush=True)
    print(f"\nOn average, best makes {fmean(ratios):.2f} times as much as random.")


if __name__ == "__main__":
    main()
