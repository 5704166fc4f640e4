"""From tables to a checked cash problem."""
