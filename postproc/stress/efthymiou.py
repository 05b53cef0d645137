"""Efthymiou's stress concentration factors for T, Y and X joints, as in DNV-RP-C203, Appendix B.

They were fitted to shell models of welded joints, and multiply the brace's nominal stress.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

_VALID = {"β": (0.2, 1), "γ": (8, 32), "τ": (0.2, 1), "α": (4, 40), "θ": (20, 90)}


@dataclass(frozen=True)
class Efthymiou:
    """β = d/D, γ = D/2T, τ = t/T, α = 2L/D and θ in degrees.

    `fixity` is C, from 0.5 to 1 for pinned chord ends. None takes the equations for fixed ones.
    """

    beta: float
    gamma: float
    tau: float
    alpha: float
    theta: float
    crossed: bool = False
    fixity: float | None = None

    @property
    def warnings(self) -> Iterator[str]:
        own = self.beta, self.gamma, self.tau, self.alpha, self.theta
        for (name, (low, high)), value in zip(_VALID.items(), own, strict=True):
            if not low - 1e-9 <= value <= high + 1e-9:
                yield (
                    f"Efthymiou's factors are not valid for {name} = {value:.3g}, only from "
                    f"{low:g} to {high:g}."
                )

    @property
    def factors(self) -> dict[str, dict[str, float]]:
        """By load and place. The crown's stands for the heel and the toe alike."""
        b, g, t, s = self.beta, self.gamma, self.tau, math.sin(math.radians(self.theta))
        spread = 1.56 - 1.34 * b**4 if self.crossed else 1.7 - 1.05 * b**3
        saddle = g * t * b * spread * s**1.6
        saddle *= self._short(0.55 * b**1.8 * g**0.16, 0.49 * g**-0.89 * self.alpha**1.8)
        return {
            "axial": self._axial(s),
            "in_plane": {
                "chord_crown": 1.45 * b * t**0.85 * g ** (1 - 0.68 * b) * s**0.7,
                "brace_crown": 1
                + 0.65 * b * t**0.4 * g ** (1.09 - 0.77 * b) * s ** (0.06 * g - 1.16),
            },
            "out_of_plane": {
                "chord_saddle": saddle,
                "brace_saddle": saddle * t**-0.54 * g**-0.05 * (0.99 - 0.47 * b + 0.08 * b**4),
            },
        }

    def _short(self, size: float, decay: float) -> float:
        """The relief at the saddles of a short chord."""
        return 1 - size * math.exp(-decay) if self.alpha < 12 else 1.0

    def _axial(self, s: float) -> dict[str, float]:
        b, g, t, a, c = self.beta, self.gamma, self.tau, self.alpha, self.fixity or 0.5
        chord_crown = g**0.2 * t * (2.65 + 5 * (b - 0.65) ** 2) - 3 * t * b * s
        brace_crown = 3 + g**1.2 * (0.12 * math.exp(-4 * b) + 0.011 * b**2 - 0.045)
        if self.crossed:
            chord = 3.87 * g * t * b * (1.10 - b**1.8) * s**1.7
            brace = 1 + 1.9 * g * t**0.5 * b**0.9 * (1.09 - b**1.7) * s**2.5
        else:
            chord = g * t**1.1 * (1.11 - 3 * (b - 0.52) ** 2) * s**1.6
            twice = math.sin(math.radians(2 * self.theta)) ** 2
            chord += 2 * (c - 0.5) * (0.8 * a - 6) * t * b**2 * math.sqrt(1 - b**2) * twice
            brace = 1.3 + g * t**0.52 * a**0.1 * (0.187 - 1.25 * b**1.1 * (b - 0.96)) * s ** (
                2.7 - 0.01 * a
            )
            chord_crown += t * b * c * a / 2 * s
            brace_crown += b * t * (c * a / 5 - 1.2)
        if self.fixity is None:
            short = self._short((0.83 * b - 0.56 * b**2 - 0.02) * g**0.23, 0.21 * g**-1.16 * a**2.5)
        else:
            short = self._short((1.43 * b - 0.97 * b**2 - 0.03) * g**0.04, 0.71 * g**-1.38 * a**2.5)
        return {
            "chord_saddle": chord * short,
            "brace_saddle": brace * short,
            "chord_crown": chord_crown,
            "brace_crown": brace_crown,
        }
