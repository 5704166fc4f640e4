"""Tries each link of the chain from Excel to a solve, and says how to mend what fails."""
