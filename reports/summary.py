"""A result, as a spreadsheet reports it."""

from ..bridge.result import Result
from ..instances.problems import problem_of
from .view import Report, View, view_of
from .wording import certainty, provenance


def result_report(result: Result) -> Report:
    instance, title = result.instance, result.name or result.problem
    remarks = [certainty(result), *provenance(result), *(f"Warning: {text}" for text in result.warnings)]
    if result.solution is None:
        return Report(title, View(result.status, []), remarks)
    verdict = problem_of(instance).check(instance, result.solution)
    return Report(title, view_of(instance, result.solution, verdict), remarks)
