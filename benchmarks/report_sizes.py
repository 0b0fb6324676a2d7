"""Solves each instance briefly, and measures the size of its report and the times to write and open it.

python benchmarks/report_sizes.py FILE_OR_FOLDER...
"""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import linewright as lw
from linewright.benchmarks.report_images import browser_tab
from linewright.benchmarks.suites import cases_in


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=2)
    arguments = parser.parse_args()
    print(f"{'instance':<32}{'write s':>9}{'MB':>7}{'open s':>8}")
    with browser_tab() as tab, TemporaryDirectory() as folder:
        for number, case in enumerate(cases_in(*arguments.sources)):
            result = lw.solve(case.instance, "heuristic", time_limit=arguments.time_limit)
            report, began = Path(folder, f"{number}.html"), time.perf_counter()
            lw.write(result, report)
            written = time.perf_counter()
            tab.goto(report.as_uri())
            tab.evaluate("new Promise(painted => requestAnimationFrame(() => setTimeout(painted)))")
            opening, megabytes = time.perf_counter() - written, report.stat().st_size / 1e6
            print(f"{case.label:<32}{written - began:>9.2f}{megabytes:>7.2f}{opening:>8.2f}")


if __name__ == "__main__":
    main()
