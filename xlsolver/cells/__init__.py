"""Addresses and values of cells, for readers and reports alike."""
