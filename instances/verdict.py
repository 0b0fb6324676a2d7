"""What a checker says of a solution."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Verdict:
    """A solution's figures and every rule that it breaks.

    `objective` is None where the solution is too broken to score. Among solutions with one objective,
    the smaller `tie_break` is preferred.
    """

    objective: float | None
    breakdown: dict[str, Any]
    violations: list[str]
    tie_break: tuple[float, ...] = field(default=(), repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "objective": self.objective,
            "breakdown": self.breakdown,
            "violations": self.violations,
        }
