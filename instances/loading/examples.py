"""The bundled lines. Their times and plans are invented."""

from random import Random

from ..problems import Document, Example
from .generator import variants


def _tv_plant() -> Document:
    """The sizes, spaces, transport time and weight are those of Şeker et al. (2013), section 4."""
    tasks = [f"t{number}" for number in range(1, 74)]
    return {
        "problem": "loading",
        "stations": [{"name": f"S{number}", "space": 10, "max_machines": 2} for number in range(1, 19)],
        "tasks": [{"name": name, "space": 2} for name in tasks],
        "products": variants(tasks, ["TV32", "TV40", "TV46"], 2, Random(2013)),
        "extra_machines": 4,
    }


def _radio_line() -> Document:
    def product(name: str, demand: int, times: dict[str, int], swapped: tuple[str, str]) -> Document:
        swap = dict((swapped, swapped[::-1]))
        plans = [list(times), [swap.get(task, task) for task in times]]
        return {"name": name, "demand": demand, "times": times, "plans": plans}

    basic = {"chassis": 8, "board": 14, "speaker": 9, "solder": 16, "case": 7, "pack": 5}
    clock = {"chassis": 8, "board": 17, "display": 12, "speaker": 9, "solder": 21, "case": 8, "pack": 5}
    travel = {"chassis": 6, "board": 15, "solder": 18, "battery": 10, "case": 7, "test": 13, "pack": 6}
    return {
        "problem": "loading",
        "stations": [{"name": name, "space": 7} for name in ("Front", "Middle", "Back", "End")],
        "tasks": [
            {"name": "chassis", "space": 2},
            {"name": "board", "space": 3},
            {"name": "display", "space": 2},
            {"name": "speaker", "space": 2},
            {"name": "solder", "space": 3, "stations": ["Middle", "Back"]},
            {"name": "battery", "space": 1},
            {"name": "case", "space": 2},
            {"name": "test", "space": {"Back": 3, "End": 2}, "stations": ["Back", "End"]},
            {"name": "pack", "space": 2},
        ],
        "products": [
            product("Basic", 300, basic, ("board", "speaker")),
            product("Clock", 200, clock, ("speaker", "solder")),
            product("Travel", 100, travel, ("case", "test")),
        ],
        "transport": {
            "Front": {"Middle": 2, "Back": 3, "End": 4},
            "Middle": {"Back": 2, "End": 3},
            "Back": {"End": 2},
        },
        "extra_machines": 1,
    }


EXAMPLES = {
    "radio-line": Example("An invented line to load: 3 radios, 9 tasks, 4 stations", _radio_line),
    "tv-plant": Example(
        "An invented line the size of the plant in Şeker et al. (2013): 3 TVs, 73 tasks, 18 stations",
        _tv_plant,
    ),
}
