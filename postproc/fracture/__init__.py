"""Cracks and flaws: stress intensity, crack growth and crack initiation, in N, mm and MPa."""
