"""Excel's formulas: what they refer to, and what they give when some cells are changed or unknown."""
