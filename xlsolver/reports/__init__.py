"""Sheets to be written, as data that either host can draw."""
