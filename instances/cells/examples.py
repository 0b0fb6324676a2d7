"""An invented job shop."""

from ..problems import Document, Example

_MACHINES = (
    "Saw, Laser, Lathe, Press brake, Mill, Punch, Hobber, "
    "Drill, Welder, Grinder, Borer, Paint booth, Furnace, Washer"
)
_PARTS = (
    ("Drive shaft", 120, "Saw, Lathe, Furnace, Grinder"),
    ("Side panel", 300, "Laser, Press brake, Paint booth"),
    ("Gearbox housing", 60, "Mill, Borer, Drill, Washer"),
    ("Spur gear", 240, "Saw, Lathe, Hobber, Furnace, Grinder"),
    ("Bracket", 500, "Punch, Press brake, Paint booth"),
    ("Valve block", 90, "Saw, Mill, Drill, Mill, Washer"),
    ("Frame", 40, "Saw, Drill, Welder, Paint booth"),
    ("Pinion", 180, "Lathe, Hobber, Furnace, Grinder, Washer"),
    ("Guard", 150, "Laser, Punch, Press brake, Welder"),
    ("Bearing cap", 200, "Mill, Borer, Drill"),
    ("Bush", 400, "Saw, Lathe, Grinder"),
    ("Tank", 35, "Laser, Press brake, Welder, Washer, Paint booth"),
    ("Pump body", 75, "Mill, Borer, Mill, Drill, Washer"),
    ("Flange", 160, "Saw, Lathe, Drill"),
    ("Cover plate", 220, "Laser, Punch, Paint booth"),
    ("Manifold", 55, "Mill, Drill, Washer"),
    ("Spline hub", 110, "Lathe, Hobber, Furnace"),
    ("Motor mount", 80, "Laser, Press brake, Welder, Mill, Drill"),
    ("Cylinder head", 45, "Mill, Borer, Grinder, Washer"),
    ("Hinge", 260, "Punch, Press brake, Welder"),
)


def _job_shop() -> Document:
    return {
        "problem": "cells",
        "machines": _MACHINES.split(", "),
        "parts": [
            {"name": name, "machines": route.split(", "), "volume": volume} for name, volume, route in _PARTS
        ],
        "cells": 3,
        "max_machines": 5,
        "apart": [["Furnace", "Paint booth"]],
        "objective": "moves",
    }


EXAMPLES = {
    "job-shop": Example("An invented job shop: 14 machines and 20 parts, to go into 3 cells", _job_shop)
}
