"""Risk and pricing models on a table of scenarios. Each is a class that builds its `model`, and a function."""
