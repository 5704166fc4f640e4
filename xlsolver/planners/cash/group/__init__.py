"""The cash plan for several entities and currencies. docs/cash-group.md has the rules."""
