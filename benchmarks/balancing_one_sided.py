"""Solves every case of a folder's best_known.csv in one process, and compares with the values there.

python benchmarks/balancing_one_sided.py FOLDER --time-limit 10

The table's columns are `file`, `set` (overrides such as stations=12), `lower` and `upper`.
"""

import argparse
import csv
import re
import resource
from pathlib import Path
from statistics import mean

import linewright as lw
from linewright.instances.overrides import parse_settings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="a pattern that the file's name must contain")
    arguments = parser.parse_args()
    with (arguments.folder / "best_known.csv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table) if re.search(arguments.only, row["file"])]
    gaps, seconds, proven = [], [], 0
    for row in rows:
        line = lw.read(arguments.folder / row["file"], **parse_settings(row["set"].split()))
        result = lw.solve(
            line, time_limit=arguments.time_limit, workers=arguments.workers, seed=arguments.seed
        )
        assert result.objective is not None
        gaps.append(100 * (result.objective / float(row["upper"]) - 1))
        seconds.append(result.seconds)
        proven += result.status == "optimal"
        if result.status != "optimal" or row["lower"] != row["upper"]:
            known = f"known {row['lower']} to {row['upper']}"
            print(f"{row['file']} {row['set']}: {result.bound} to {result.objective}, {known}", flush=True)
    print(
        f"{len(rows)} cases, {sum(gap < 1e-9 for gap in gaps)} as good as known, {proven} proven, "
        f"mean gap {mean(gaps):.4f}%, mean {mean(seconds):.2f} s, longest {max(seconds):.2f} s, "
        f"peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB"
    )


if __name__ == "__main__":
    main()
