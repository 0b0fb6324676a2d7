"""How many moves does rebalancing save? Run: python benchmarks/rebalancing.py DATA_FOLDER

The folder holds the public two-sided instances. A solved 205-task line stands for today's. Its cycle is
shortened by 5%, and the line is then solved afresh and rebalanced.
"""

import argparse
from pathlib import Path

import linewright as lw
from linewright.instances.balancing import BalancingInstance, BalancingSolution, Place


def running(line: BalancingInstance, today: BalancingSolution) -> BalancingInstance:
    places = {row.task: Place(station=row.station, side=row.side) for row in today.assignment}
    tasks = tuple(task.model_copy(update={"current": places[task.name]}) for task in line.tasks)
    return line.model_copy(update={"tasks": tasks})


def compare(file: Path, seconds: float, seed: int) -> bool:
    """Prints one row, and says whether rebalancing moves under half as many tasks on no more stations."""
    line = lw.read(file)
    assert isinstance(line, BalancingInstance)
    assert line.cycle_time is not None
    today = lw.solve(line, time_limit=seconds, seed=seed)
    faster = line.model_copy(update={"cycle_time": 0.95 * line.cycle_time})
    afresh = lw.solve(faster, time_limit=seconds, seed=seed)
    rebalancing = running(faster, today.solution)
    rebalanced = lw.solve(rebalancing, time_limit=seconds, seed=seed)
    fresh_moves, moves = lw.check(rebalancing, afresh).breakdown["moved"], rebalanced.breakdown["moved"]
    print(
        f"{file.stem}: today {today.objective}; at {faster.cycle_time:g}, afresh {afresh.objective} with "
        f"{fresh_moves} moves, rebalanced {rebalanced.objective} with {moves} in {rebalanced.seconds:.1f} s",
        flush=True,
    )
    return bool(rebalanced.breakdown["stations"] <= afresh.breakdown["stations"] and 2 * moves < fresh_moves)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "--cycles", type=int, nargs="+", default=[1133, 1510, 2077], help="today's cycle times"
    )
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    files = [next(arguments.data.rglob(f"P205_{cycle}.txt"), None) for cycle in arguments.cycles]
    if None in files:
        parser.error(f"{arguments.data} lacks P205_{arguments.cycles[files.index(None)]}.txt")
    outcomes = [compare(file, arguments.time_limit, arguments.seed) for file in files if file]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    raise SystemExit(main())
