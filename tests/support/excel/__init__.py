"""Stand-ins for Excel, under the real xlwings and the real add-in."""
