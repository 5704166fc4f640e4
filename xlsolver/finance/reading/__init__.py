"""From cells to the arguments of the risk and pricing models."""
