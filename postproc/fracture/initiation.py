"""Crack initiation by Neuber's rule and Basquin's law with mean stress (Ho and Lawrence 1983).

The input is the elastic notch stress, K_fA·S_A + K_fB·S_B in MPa, from formulas or from a model.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from postproc.fracture.materials import CyclicMaterial
from postproc.life.rainflow import turning_points
from weldbase import InputError
from weldbase.checks import finite
from weldbase.units import KSI

_MOST_REVERSALS = 1e30


@dataclass(frozen=True)
class Hysteresis:
    """A closed hysteresis loop of the local stress, in MPa."""

    peak: float
    valley: float

    @property
    def stress_range(self) -> float:
        return self.peak - self.valley

    @property
    def mean(self) -> float:
        return (self.peak + self.valley) / 2


@dataclass(frozen=True)
class Initiation:
    """Life at constant amplitude. After n reversals the mean stress is loop.mean·n^relaxation."""

    cycles: float
    loop: Hysteresis
    relaxation: float
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class BlockInitiation:
    """Life in repeats of a history, and the loops of one repeat."""

    blocks: float
    loops: tuple[Hysteresis, ...]
    warnings: tuple[str, ...]


def neuber(material: CyclicMaterial, elastic_stress: float) -> float:
    """The local stress on the cyclic curve at which σ·ε = elastic_stress²/E.

    A range follows the same curve doubled (Masing): Δσ = 2·neuber(ΔS/2).
    """
    size = abs(elastic_stress)
    if size == 0:
        return 0.0

    def excess(stress: float) -> float:
        return stress * (stress + material.modulus * _plastic_strain(material, stress)) - size**2

    return math.copysign(brentq(excess, 0, size, rtol=1e-12), elastic_stress)


def hysteresis_loops(
    material: CyclicMaterial, history: Iterable[float], residual_stress: float = 0.0
) -> tuple[Hysteresis, ...]:
    """The loops of a repeated history of elastic notch stress, with material memory.

    The history starts at its largest magnitude, which lies on the cyclic curve. When a loop
    closes, the stress carries on along the branch that the loop interrupted.
    """
    finite(residual_stress=residual_stress)
    values = [float(value) + residual_stress for value in history]
    if len(values) < 2 or not all(map(math.isfinite, values)):
        raise InputError("the history of notch stress needs two or more values, all finite")
    start = max(range(len(values)), key=lambda index: abs(values[index]))
    origin = (values[start], neuber(material, values[start]))
    turns, loops = [origin], []  # the open reversals, as (elastic, local) stress
    block = np.array(values[start:] + values[: start + 1])
    for value in block[turning_points(block)][1:].tolist():
        while len(turns) > 1 and abs(value - turns[-1][0]) >= abs(turns[-1][0] - turns[-2][0]):
            ends = turns.pop()[1], turns.pop()[1]
            loops.append(Hysteresis(max(ends), min(ends)))
        if turns:
            elastic, local = turns[-1]
            turns.append((value, local + 2 * neuber(material, (value - elastic) / 2)))
        else:
            turns.append(origin)
    return tuple(loops)


def initiation(
    material: CyclicMaterial,
    notch_max: float,
    notch_min: float,
    residual_stress: float = 0.0,
    *,
    relax: bool = True,
) -> Initiation:
    """Cycles to start a crack: ∫ [(σ′_f − σ₀·n^k)/(Δσ/2)]^(1/b) dn = 1 over n = 1 to 2N."""
    finite(notch_max=notch_max, notch_min=notch_min)
    loops = hysteresis_loops(material, (notch_max, notch_min), residual_stress)
    if not loops:
        stress = neuber(material, notch_max + residual_stress)
        return Initiation(math.inf, Hysteresis(stress, stress), 0.0, material.warnings)
    (loop,) = loops
    exponent = _relaxation(material, loop) if relax else 0.0
    first = _damage(material, loop.stress_range, loop.mean)

    def damage(log_reversals: float) -> float:
        def rate(log_n: float) -> float:
            mean = loop.mean * math.exp(exponent * log_n)
            return math.exp(log_n) * _damage(material, loop.stress_range, mean)

        return float(quad(rate, 0, log_reversals, epsabs=0, epsrel=1e-9)[0])

    last = math.log(_MOST_REVERSALS)
    if damage(last) < 1:
        cycles = math.inf
    elif first >= 1:
        cycles = 0.5
    else:
        cycles = math.exp(brentq(lambda log_n: damage(log_n) - 1, 0, last, xtol=1e-9)) / 2
    return Initiation(cycles, loop, exponent, _warnings(material, loops))


def block_initiation(
    material: CyclicMaterial, history: Iterable[float], residual_stress: float = 0.0
) -> BlockInitiation:
    """Repeats of a history to start a crack, by Miner's sum over its loops; means do not relax."""
    loops = hysteresis_loops(material, history, residual_stress)
    damage = 2 * sum(_damage(material, loop.stress_range, loop.mean) for loop in loops)
    return BlockInitiation(1 / damage if damage else math.inf, loops, _warnings(material, loops))


def spectrum_initiation(
    material: CyclicMaterial,
    blocks: Iterable[tuple[float, float, float]],
    residual_stress: float = 0.0,
) -> BlockInitiation:
    """The same for blocks of (largest notch stress, smallest, count) in no known order.

    Each block's loop hangs on the rising branch of the outermost one, where its mean is highest.
    """
    used = [(high, low, count) for high, low, count in blocks if count and high > low]
    top = max((high for high, _, _ in used), default=0)
    bottom = min((low for _, low, _ in used), default=0)
    loops, damage = [], 0.0
    for high, low, count in used:
        both = hysteresis_loops(material, (top, bottom, high, low), residual_stress)
        loops.append(min(both, key=lambda loop: loop.stress_range))
        damage += 2 * count * _damage(material, loops[-1].stress_range, loops[-1].mean)
    repeats = 1 / damage if damage else math.inf
    return BlockInitiation(repeats, tuple(loops), _warnings(material, tuple(loops)))


def _plastic_strain(material: CyclicMaterial, stress: float) -> float:
    return float((stress / material.cyclic_strength) ** (1 / material.cyclic_exponent))


def _relaxation(material: CyclicMaterial, loop: Hysteresis) -> float:
    """k = −4625 ksi·Δε_p/(E·ε_tr), doubled below a strain range of 0.008, as in their program."""
    plastic = 2 * _plastic_strain(material, loop.stress_range / 2)
    exponent = -4625 * KSI * plastic / (material.modulus * material.transition_strain)
    return 2 * exponent if plastic + loop.stress_range / material.modulus < 0.008 else exponent


def _damage(material: CyclicMaterial, stress_range: float, mean: float) -> float:
    """Of one reversal, and 1 where that alone breaks the material."""
    amplitude, reserve = stress_range / 2, material.fatigue_strength - mean
    if amplitude >= reserve:
        return 1.0
    return float((amplitude / reserve) ** (-1 / material.fatigue_exponent))


def _warnings(material: CyclicMaterial, loops: tuple[Hysteresis, ...]) -> tuple[str, ...]:
    amplitude = max((loop.stress_range / 2 for loop in loops), default=0)
    if _plastic_strain(material, amplitude) <= amplitude / material.modulus:
        return material.warnings
    warning = "the notch's strain range is mostly plastic; the method is meant for long lives"
    return (*material.warnings, warning)
