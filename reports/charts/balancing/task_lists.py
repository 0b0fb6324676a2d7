"""What to do at each workstation, to print and hang there."""

from ....instances.balancing import BalancingInstance
from ....instances.balancing.checker import Balance, workstation_name
from ....instances.balancing.derived import is_rebalancing, mean_times
from ...view import Cell, Table
from ..figures import brief
from ..kinds import Card, Cards
from .workloads import SIDE_NAMES, cycle_time


def task_lists(instance: BalancingInstance, balance: Balance) -> Cards:
    times, notes = mean_times(instance), _notes(instance, balance)
    descriptions = {task.name: task.description for task in instance.tasks}
    cycle, cards = cycle_time(instance, balance).value, []
    for (station, side), names in balance.orders.items():
        columns: dict[str, list[Cell]] = {
            "Task": list(names),
            "Description": [descriptions[name] for name in names],
            "Start": [balance.start[name] for name in names],
            "Time": [times[name] for name in names],
            "Note": [", ".join(notes[name]) or None for name in names],
        }
        filled = {
            heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)
        }
        title = f"Station {station}, {SIDE_NAMES[side]}" if side else f"Station {station}"
        table = Table(title, list(filled), list(zip(*filled.values(), strict=True)))
        cards.append(Card(table, f"load {brief(balance.loads[station, side])} of {brief(cycle)}"))
    return Cards(title="Task lists", note="Each workstation's tasks, in the order of work.", cards=cards)


def _notes(instance: BalancingInstance, balance: Balance) -> dict[str, list[str]]:
    notes: dict[str, list[str]] = {task.name: [] for task in instance.tasks}
    moved = set(balance.moved)
    for task in instance.tasks if is_rebalancing(instance) else ():
        if task.current is None:
            notes[task.name].append("new")
        elif task.name in moved:
            notes[task.name].append(f"from {workstation_name((task.current.station, task.current.side))}")
    for first, second in instance.simultaneous:
        notes[first].append(f"with {second}")
        notes[second].append(f"with {first}")
    return notes
