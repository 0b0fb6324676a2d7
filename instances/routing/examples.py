"""The shop of Houari, Houbad, Souier, Sari and Nassima (2017), with times in minutes."""

from functools import partial

from ..problems import Document, Example

_GROUPS = {"VTC": ("VTC1", "VTC2"), "VMC": ("VMC1", "VMC2"), "HMC": ("HMC1", "HMC2"), "SHP": ("SHP",)}
# Table 1 has misprints; these are the routes that give the utilisations of Table 8.
_ROUTES = {
    "A": (("VTC", 30), ("VMC", 20)),
    "B": (("VTC", 20), ("SHP", 1), ("VMC", 15)),
    "C": (("VTC", 40), ("VMC", 25)),
    "D": (("VTC", 40), ("SHP", 1), ("VTC", 20), ("HMC", 35)),
    "E": (("VTC", 25), ("SHP", 1), ("VTC", 35), ("HMC", 50)),
    "F": (("HMC", 40),),
}


def _paper_shop(mix: tuple[int, ...]) -> Document:
    return {
        "problem": "routing",
        "machines": [{"name": name, "group": group} for group, names in _GROUPS.items() for name in names],
        "parts": [
            {
                "name": name,
                "quantity": quantity,
                "plans": [[dict.fromkeys(_GROUPS[group], time) for group, time in route]],
            }
            for (name, route), quantity in zip(_ROUTES.items(), mix, strict=True)
        ],
        "buffer": 2,
        "arrival_interval": 5,
        "horizon": 20_000 * 60,
        "warm_up": 3_000 * 60,
    }


EXAMPLES = {
    "fms-fitted": Example(
        "The 7-machine shop of Houari et al. (2017), with the mix that fits its utilisation tables",
        partial(_paper_shop, (17, 17, 27, 11, 20, 8)),
    ),
    "fms-printed": Example(
        "The 7-machine shop of Houari et al. (2017), with the mix printed in its Table 1",
        partial(_paper_shop, (17, 17, 17, 21, 20, 8)),
    ),
}
