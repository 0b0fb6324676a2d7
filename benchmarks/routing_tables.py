"""Reruns Tables 3 to 9 of Houari et al. (2017), and prints them in Markdown beside the paper's figures."""

import argparse
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import linewright as lw

INTERVALS, BUFFERS = (5, 10, 15, 20, 25), (2, 4, 6, 8)
ALGORITHMS = {"paper-ga": "GA", "paper": "MA\\|PM"}
BREAKDOWNS = {"mtbf": 6000, "mttr": 120}

# The paper names two intervals for Table 3, 18 and 19; these agree with its Table 4.
TABLE_3_INTERVALS = {2: 19, 6: 18}
# The production rate and cycle time by buffer, for Δ = 0, 1 and so on.
TABLE_3 = {
    2: ((90.04, 176.07), (92.41, 165.67)),
    6: ((87.71, 339.71), (87.86, 342.04), (87.76, 335.62), (87.84, 324.21), (87.94, 327.58), (88.03, 329.73)),
}
# In the others each entry has a row for the GA and one for MA|PM.
TABLE_4 = {
    2: ((23.31, 47.25, 71.08, 98.44, 99.99), (24.31, 48.62, 72.84, 99.99, 99.99)),
    6: ((24.17, 48.26, 72.40, 99.99, 99.99), (24.39, 48.86, 72.5, 99.99, 99.99)),
}
TABLE_5 = {
    5: ((23.70, 23.93, 24.17, 24.24), (24.39, 24.34, 24.39, 24.51)),
    20: ((98.44, 99.99, 99.99, 99.99), (99.99, 99.99, 99.99, 99.99)),
}
TABLE_6 = {
    2: ((168.10, 168.90, 169.80, 132.70, 98.70), (166.72, 171.60, 170.80, 127.40, 95.90)),
    6: ((338.10, 332.80, 332.00, 121.30, 98.90), (325.90, 340.73, 327.32, 118.74, 100.10)),
}
TABLE_7 = {
    5: ((168.10, 249.90, 338.10, 417.00), (166.07, 245.02, 325.90, 427.66)),
    20: ((132.70, 118.00, 121.30, 119.70), (127.42, 122.50, 118.70, 125.01)),
}
TABLE_8 = {
    "VTC": ((90.96, 90.85, 90.98, 92.74, 75.69), (91.82, 91.81, 91.87, 94.08, 75.69)),
    "VMC": ((28.72, 28.36, 28.60, 31.94, 25.54), (31.18, 31.26, 31.02, 32.50, 25.52)),
    "HMC": ((42.36, 42.57, 42.47, 40.99, 33.88), (40.76, 40.88, 41.13, 41.45, 33.92)),
    "SHP": ((2.387, 2.399, 2.393, 2.300, 1.907), (2.305, 2.301, 2.315, 2.333, 1.910)),
}
TABLE_9 = {
    "VTC": ((88.24, 88.32, 88.29, 88.53, 76.57), (88.68, 88.68, 88.55, 88.74, 76.62)),
    "VMC": ((28.04, 28.05, 27.72, 27.10, 25.02), (30.34, 30.50, 30.54, 30.16, 25.02)),
    "HMC": ((42.36, 42.57, 42.47, 40.99, 33.88), (41.25, 41.22, 41.36, 41.63, 34.62)),
    "SHP": ((2.324, 2.322, 2.330, 2.340, 1.950), (2.251, 2.240, 2.246, 2.247, 1.950)),
}
Printed = dict[Any, Any]


class Case(NamedTuple):
    policy: str
    interval: int
    buffer: int = 2
    breakdowns: bool = False
    delta: int = 1


class Runs:
    """Simulates each case once. With a file, finished cases survive an interruption."""

    def __init__(self, shop: str, replications: int, file: Path | None) -> None:
        self._shop, self._replications, self._file = shop, replications, file
        self._done = json.loads(file.read_text()) if file and file.exists() else {}

    def cell(self, case: Case, figure: str, printed: float) -> str:
        key = f"{self._shop}, {self._replications} replications, {case}"
        if key not in self._done:
            print(case, file=sys.stderr)
            self._done[key] = self._simulate(case)
            if self._file:
                self._file.write_text(json.dumps(self._done))
        mean = self._done[key][figure]["mean"]
        return f"{mean:.{2 if mean < 10 else 1}f} ({printed:g})"

    def _simulate(self, case: Case) -> dict[str, Any]:
        breakdowns = BREAKDOWNS if case.breakdowns else None
        shop = lw.read(self._shop, arrival_interval=case.interval, buffer=case.buffer, breakdowns=breakdowns)
        params = {"delta": case.delta} if case.policy == "paper" else {}
        simulation = lw.simulate(shop, case.policy, replications=self._replications, params=params)
        figures = simulation.policies[case.policy].to_dict()
        return {**figures.pop("utilisation"), **figures}


Rows = Iterator[Sequence[object]]


def by_delta(runs: Runs) -> Rows:
    yield "Q", "Interval", "Δ", "Production rate", "Cycle time"
    for buffer, rows in TABLE_3.items():
        for delta, (rate, cycle) in enumerate(rows):
            case = Case("paper", TABLE_3_INTERVALS[buffer], buffer, delta=delta)
            cells = runs.cell(case, "production_rate", rate), runs.cell(case, "cycle_time", cycle)
            yield buffer, case.interval, delta, *cells


def _rows(printed: Printed) -> Iterator[tuple[Any, str, Sequence[float]]]:
    for key, rows in printed.items():
        for policy, values in zip(ALGORITHMS, rows, strict=True):
            yield key, policy, values


def by_interval(runs: Runs, figure: str, printed: Printed) -> Rows:
    yield "Q", "Policy", *(f"Interval {interval}" for interval in INTERVALS)
    for buffer, policy, values in _rows(printed):
        cells = (
            runs.cell(Case(policy, i, buffer), figure, v) for i, v in zip(INTERVALS, values, strict=True)
        )
        yield buffer, ALGORITHMS[policy], *cells


def by_buffer(runs: Runs, figure: str, printed: Printed) -> Rows:
    yield "Interval", "Policy", *(f"Q = {buffer}" for buffer in BUFFERS)
    for interval, policy, values in _rows(printed):
        cells = (
            runs.cell(Case(policy, interval, q), figure, v) for q, v in zip(BUFFERS, values, strict=True)
        )
        yield interval, ALGORITHMS[policy], *cells


def by_group(runs: Runs, breakdowns: bool, printed: Printed) -> Rows:
    yield "Group", "Policy", *(f"Interval {interval}" for interval in INTERVALS)
    for group, policy, values in _rows(printed):
        cases = (Case(policy, interval, breakdowns=breakdowns) for interval in INTERVALS)
        yield group, ALGORITHMS[policy], *(runs.cell(c, group, v) for c, v in zip(cases, values, strict=True))


def markdown(rows: Iterable[Sequence[object]]) -> str:
    header, *body = rows
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *body))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shop", default="example:fms-fitted")
    parser.add_argument("--replications", type=int, default=10)
    parser.add_argument("--resume", type=Path, metavar="FILE", help="keep the finished cases in this file")
    arguments = parser.parse_args()
    runs = Runs(arguments.shop, arguments.replications, arguments.resume)
    tables = {
        "Table 3: MA|PM by Δ": by_delta(runs),
        "Table 4: production rate in percent": by_interval(runs, "production_rate", TABLE_4),
        "Table 5: production rate by buffer": by_buffer(runs, "production_rate", TABLE_5),
        "Table 6: cycle time in minutes": by_interval(runs, "cycle_time", TABLE_6),
        "Table 7: cycle time by buffer": by_buffer(runs, "cycle_time", TABLE_7),
        "Table 8: utilisation in percent, Q = 2": by_group(runs, False, TABLE_8),
        "Table 9: utilisation with breakdowns, Q = 2": by_group(runs, True, TABLE_9),
    }
    for title, rows in tables.items():
        print(f"### {title}\n\n{markdown(rows)}\n", flush=True)


if __name__ == "__main__":
    main()
