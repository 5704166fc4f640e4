"""From the planner's tables, and from price lists as they are published, to a checked dedication problem."""
