"""Loops that must be fast. Each subpackage is a group that `engine.jit` runs interpreted or compiles as a whole.

A group's `__init__` imports its entry points and lists them in `__all__`. Every function in its files is compiled,
and entry points for exactly the types that their annotations state.
"""
