"""The options of a solve, validated."""

import os
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from ..instances.errors import InputError, listed
from ..instances.files import naming
from ..instances.records import Count, Positive, PositiveCount, Record, validated
from .highs import validated_options
from .methods import MIP_METHODS

DEFAULT_SECONDS = 30.0
_HIGHS_PREFIX = "highs."


class Options(Record):
    method: str = "auto"
    time_limit: Positive | None = None
    iterations: Count | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    workers: PositiveCount = Field(default_factory=lambda: usable_cores(), le=1024)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def split_parameters(
    given: Mapping[str, Any], kind: type[Record], method: str, uses_highs: bool
) -> tuple[Record, dict[str, Any]]:
    """The method's own parameters, and the options for HiGHS."""
    highs = {key.removeprefix(_HIGHS_PREFIX): v for key, v in given.items() if key.startswith(_HIGHS_PREFIX)}
    own = {key: value for key, value in given.items() if not key.startswith(_HIGHS_PREFIX)}
    with naming(f"parameters of {method}"):
        if highs and not uses_highs:
            raise InputError(f"HiGHS options need one of the methods {listed(MIP_METHODS)}")
        return validated(kind, own), validated_options(highs)
