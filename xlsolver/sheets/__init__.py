"""From cells to models and back, on any host of the Workbook protocol."""
