"""Sizes beyond which input is refused at once, rather than after memory has run out."""

FILE_BYTES = 200_000_000
LARGEST_NUMBER = 1e12
LARGEST_COUNT = 1_000_000_000
# Items of one kind: units, tasks, parts.
ITEMS = 200_000
# Entries of a dense table that a solver needs, such as units × models.
TABLE_ENTRIES = 20_000_000
# A workbook is a zip archive, and its reader holds each sheet as a dense rectangle.
UNPACKED_BYTES = 300_000_000
SHEET_CELLS = 10_000_000
