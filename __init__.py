"""Design and run production lines. The names are imported on first use, so that start-up is quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__ as __version__

if TYPE_CHECKING:
    from .bridge.compiling import compile_kernels
    from .bridge.fronts.front import Front, FrontPoint
    from .bridge.fronts.tracing import pareto
    from .bridge.incumbent import Progress
    from .bridge.open_model import build_model, export
    from .bridge.result import Interrupted, Result, WarmStart
    from .bridge.simulation.decision import Decision
    from .bridge.simulation.outcome import Estimate, MachineUse, PolicyFigures, Simulation
    from .bridge.simulation.running import simulate
    from .bridge.solving import solve
    from .bridge.study.outcome import Study, StudyRow, StudyRun
    from .bridge.study.running import gap
    from .bridge.sweeping import Sweep, sweep
    from .instances.checking import check
    from .instances.conversion import to_sequencing
    from .instances.errors import InputError, LinewrightError, OutputError, SolverError
    from .instances.reading import read
    from .instances.records import Instance, Solution
    from .instances.samples import examples, generate
    from .instances.verdict import Verdict
    from .reports.writing import write

__all__ = [
    "Decision",
    "Estimate",
    "Front",
    "FrontPoint",
    "InputError",
    "Instance",
    "Interrupted",
    "LinewrightError",
    "MachineUse",
    "OutputError",
    "PolicyFigures",
    "Progress",
    "Result",
    "Simulation",
    "Solution",
    "SolverError",
    "Study",
    "StudyRow",
    "StudyRun",
    "Sweep",
    "Verdict",
    "WarmStart",
    "build_model",
    "check",
    "compile_kernels",
    "examples",
    "export",
    "gap",
    "generate",
    "pareto",
    "read",
    "simulate",
    "solve",
    "sweep",
    "to_sequencing",
    "write",
]

_HOMES = {
    "Decision": "bridge.simulation.decision",
    "Estimate": "bridge.simulation.outcome",
    "Front": "bridge.fronts.front",
    "FrontPoint": "bridge.fronts.front",
    "InputError": "instances.errors",
    "Instance": "instances.records",
    "Interrupted": "bridge.result",
    "LinewrightError": "instances.errors",
    "MachineUse": "bridge.simulation.outcome",
    "OutputError": "instances.errors",
    "PolicyFigures": "bridge.simulation.outcome",
    "Progress": "bridge.incumbent",
    "Result": "bridge.result",
    "Simulation": "bridge.simulation.outcome",
    "Solution": "instances.records",
    "SolverError": "instances.errors",
    "Study": "bridge.study.outcome",
    "StudyRow": "bridge.study.outcome",
    "StudyRun": "bridge.study.outcome",
    "Sweep": "bridge.sweeping",
    "Verdict": "instances.verdict",
    "WarmStart": "bridge.result",
    "build_model": "bridge.open_model",
    "check": "instances.checking",
    "compile_kernels": "bridge.compiling",
    "examples": "instances.samples",
    "export": "bridge.open_model",
    "gap": "bridge.study.running",
    "generate": "instances.samples",
    "pareto": "bridge.fronts.tracing",
    "read": "instances.reading",
    "simulate": "bridge.simulation.running",
    "solve": "bridge.solving",
    "sweep": "bridge.sweeping",
    "to_sequencing": "instances.conversion",
    "write": "reports.writing",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "instances":
            return import_module(".instances", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "instances"]
