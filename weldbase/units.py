"""The unit systems of files and results. Inside, everything is N, mm and MPa."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

UnitName = Literal["mm", "in"]

INCH = 25.4
KIP = 4448.2216152605
KSI = KIP / INCH**2


@dataclass(frozen=True)
class Units:
    """Multiply a user's number by a factor to get mm, N or MPa; divide on the way out."""

    name: str
    length: float
    force: float
    length_label: str
    force_label: str
    stress_label: str

    @property
    def stress(self) -> float:
        return self.force / self.length**2

    @property
    def moment(self) -> float:
        return self.force * self.length

    @property
    def moment_label(self) -> str:
        return f"{self.force_label}·{self.length_label}"

    @property
    def intensity(self) -> float:
        """Stress intensity: MPa√mm per unit."""
        return float(self.stress * self.length**0.5)

    def size(self, length: float) -> str:
        """A length in mm, as text in these units."""
        return f"{length / self.length:.4g} {self.length_label}"

    def place(self, point: Iterable[float]) -> str:
        """A point in mm, likewise."""
        return f"({', '.join(f'{round(x / self.length, 9) + 0.0:.6g}' for x in point)})"


UNITS: dict[str, Units] = {
    "mm": Units("mm", 1.0, 1.0, "mm", "N", "MPa"),
    "in": Units("in", INCH, KIP, "in", "kip", "ksi"),
}
StressUnit = Literal["Pa", "kPa", "MPa", "psi", "ksi"]
STRESS_UNITS = {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "psi": KSI / 1000, "ksi": KSI}  # in MPa
# Other solvers' files may be in metres too.
FILE_UNITS = UNITS | {"m": Units("m", 1e3, 1.0, "m", "N", "Pa")}
