"""Solves each cell formation instance of a folder, and prints its figures and the peak memory (on Linux)."""

import argparse
import resource
from pathlib import Path

import linewright as lw


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--time-limit", type=float, default=20)
    arguments = parser.parse_args()
    files = sorted(file for file in arguments.folder.iterdir() if file.suffix in (".txt", ".json"))
    lw.solve(lw.read("example:job-shop"))  # Loads the kernels.
    print("| Instance | Status | Objective | Bound | Found after | Seconds |\n" + "| --- " * 6 + "|")
    proven = 0
    for file in files:
        result = lw.solve(lw.read(file), arguments.method, time_limit=arguments.time_limit)
        found = [point.seconds for point in result.history if point.objective == result.history[-1].objective]
        figures = (result.objective, result.bound, min(found, default=None), result.seconds)
        cells = " | ".join("" if figure is None else f"{round(figure, 4):.10g}" for figure in figures)
        print(f"| {file.stem} | {result.status} | {cells} |", flush=True)
        proven += result.status == "optimal"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"\n{proven} of {len(files)} proven, with at most {peak:.0f} MB.")


if __name__ == "__main__":
    main()
