"""Reads a cash forecast as its author keeps it. docs/forecasts.md gives the rules.

sheet ─▶ View ─▶ Axis ─▶ Spread ─▶ Recipe ─▶ CashForecast ─▶ the planner's Forecast table
"""
