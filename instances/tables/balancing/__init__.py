"""Balancing in spreadsheets: a row for each task."""

from ..layout import Layout
from .assignment import assignment_sheet, placements, read_assignment
from .tasks import SETTINGS, read, recognises
from .template import sheets

LAYOUT = Layout(
    settings=SETTINGS,
    recognises=recognises,
    read=read,
    sheets=sheets,
    solution_sheet=assignment_sheet,
    read_solution=read_assignment,
    placements=placements,
)
