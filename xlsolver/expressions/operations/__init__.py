"""Each nonlinear operation, defined once with its value, its derivatives, its range and its curvature."""
