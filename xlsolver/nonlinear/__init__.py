"""Solves a model whose graph is not linear: with a proof where its structure allows one, and else by search."""
