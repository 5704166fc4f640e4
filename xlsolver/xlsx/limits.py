"""How large a workbook may be. Each limit is far above real use, and is checked before the memory is spent."""

MOST_UNZIPPED_BYTES = 1_000_000_000
MOST_CELLS = 20_000_000
"""On one sheet, and in one range."""

HUGE_PART_BYTES = 8_000_000
"""No limit: a part that is larger is unzipped only when it is needed."""
