"""How large a workbook may be. Each limit is far above real use, and is checked before the memory is spent."""

MOST_UNZIPPED_BYTES = 1_000_000_000
MOST_CELLS = 20_000_000
"""On one sheet, and in one range."""
