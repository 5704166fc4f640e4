"""What one solve does not say: why there is no answer, ties, true duals, curves and scenarios. Arrays only."""
