"""Finds the models in a workbook, solves them, and writes what came out."""
