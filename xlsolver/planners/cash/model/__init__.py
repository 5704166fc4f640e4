"""The cash plan as variables and rows, and the choice among its best plans."""
