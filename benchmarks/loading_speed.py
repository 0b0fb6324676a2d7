"""Solves loading instances, each in a process of its own, and prints their results, time and peak memory."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="instances, or folders of them")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--time-limit", default="30")
    parser.add_argument("--seed", default="1")
    arguments = parser.parse_args()
    options = ["--method", arguments.method, "--time-limit", arguments.time_limit, "--seed", arguments.seed]
    print(f"| Instance | Status | Objective | Bound | Gap | Seconds | MB |\n{'| --- ' * 7}|")
    for path in arguments.paths:
        for file in sorted(path.glob("*.json")) if path.is_dir() else [path]:
            command = [sys.executable, "-m", "linewright", "solve", str(file), "--json", *options]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
                assert process.stdout is not None
                result = json.load(process.stdout)
                megabytes = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
            styles = {"objective": ".3f", "bound": ".3f", "gap": ".1%", "seconds": ".1f"}
            figures = (
                "" if result[key] is None else format(result[key], style) for key, style in styles.items()
            )
            print(
                f"| {file.stem} | {result['status']} | {' | '.join(figures)} | {megabytes:.0f} |", flush=True
            )


if __name__ == "__main__":
    main()
