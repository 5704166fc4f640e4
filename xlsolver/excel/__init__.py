"""The Excel add-in: the live workbook, the buttons and formulas, and its build and install."""
