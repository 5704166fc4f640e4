"""Sweeps and scenario tables: a model solved again with other inputs."""
