"""The nine problems of Tables 1 to 3 in Tavakkoli-Moghaddam and Rahimi-Vahed (2006)."""

from functools import partial

from ..problems import Document, Example

_MODELS = ("A", "B", "C")
_TIMES_AND_LENGTHS = (((4, 8, 7), 12), ((6, 9, 4), 14), ((8, 6, 6), 12), ((4, 7, 5), 11))
_SETUP_COSTS = {"A": {"B": 1, "C": 2}, "B": {"A": 3, "C": 1}, "C": {"A": 2, "B": 3}}
_DEMANDS_AND_INTERVALS = (
    ((4, 3, 2), 6.2),
    ((3, 5, 1), 6.6),
    ((5, 3, 2), 6.1),
    ((4, 4, 2), 6.3),
    ((4, 3, 3), 6.1),
    ((4, 6, 1), 6.6),
    ((6, 3, 2), 6.0),
    ((5, 3, 3), 6.0),
    ((6, 4, 2), 6.2),
)


def _paper_problem(demands: tuple[int, ...], interval: float) -> Document:
    return {
        "problem": "sequencing",
        "models": [{"name": name, "demand": demand} for name, demand in zip(_MODELS, demands, strict=True)],
        "stations": [
            {"name": f"S{number}", "length": length, "times": dict(zip(_MODELS, times, strict=True))}
            for number, (times, length) in enumerate(_TIMES_AND_LENGTHS, 1)
        ],
        "setup_costs": _SETUP_COSTS,
        "launch_interval": interval,
    }


EXAMPLES = {
    f"sequencing-{number}": Example(
        f"Problem {number} of Tavakkoli-Moghaddam and Rahimi-Vahed (2006): {sum(demands)} units, 4 stations",
        partial(_paper_problem, demands, interval),
    )
    for number, (demands, interval) in enumerate(_DEMANDS_AND_INTERVALS, 1)
}
