"""Fits a table's columns to a terminal without breaking a number or a word."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len

_GAP = 2
_LONGEST_WORD = 20


def fitted_columns(
    texts: Sequence[Sequence[str]], numeric: Sequence[bool], room: int
) -> Iterator[dict[int, int]]:
    """The widths by column, for each of the parts that a wide table is cut into.

    `texts` holds each column's heading and cells. Every part repeats the columns that name a row.
    """
    least = [min(_LONGEST_WORD, max(map(cell_len, " ".join(column).split()), default=1)) for column in texts]
    keys = [0, 1] if len(texts) > 2 and not numeric[0] and not numeric[1] else [0]
    parts = [list(keys)]
    for index in range(len(keys), len(texts)):
        if len(parts[-1]) > len(keys) and sum(least[i] + _GAP for i in parts[-1]) + least[index] > room:
            parts.append(list(keys))
        parts[-1].append(index)
    for part in parts:
        widths = {index: least[index] for index in part}
        # Cells get the spare room before headings do, the least needy first.
        for first in (1, 0):
            wanted = {i: max(map(cell_len, texts[i][first:]), default=0) - widths[i] for i in part}
            for served, index in enumerate(sorted(part, key=wanted.__getitem__)):
                spare = room - sum(widths.values()) - _GAP * (len(part) - 1)
                widths[index] += max(0, min(wanted[index], spare // (len(part) - served)))
        yield widths
