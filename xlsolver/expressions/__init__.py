"""The expression graph: what a workbook's formulas do with the variables. A linear model has only sums in it."""
