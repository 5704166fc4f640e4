"""From the planner's tables to a checked group problem."""
