"""The Windows bundle: xlsolver with a Python of its own, for computers that have none."""
