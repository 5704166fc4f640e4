"""Addresses, values, the Workbook protocol, and a sheet as a Page."""
