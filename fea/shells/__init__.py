"""Shells from other solvers: their mid-surface, paths over it, and the stress on both faces."""
