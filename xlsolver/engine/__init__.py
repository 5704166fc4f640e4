"""The solvers. Arrays only: nothing here knows of labels, cells or finance."""
