"""Portfolios by mean and variance: the exact frontier, and the best portfolio for each goal."""
