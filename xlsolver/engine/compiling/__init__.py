"""Turns a group of kernels into bare machine code, keeps it, and loads it. Only compiling imports numba."""
