"""The cash plan for a forecast that may be wrong. docs/cash-uncertain.md has the rules."""
