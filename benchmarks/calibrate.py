"""Fit the prediction to published tests, and write postproc/fracture/data/calibration.toml.

    python benchmarks/calibrate.py TESTS.csv

The file is that of lives.py, and its `steel` set is used. It needs statsmodels.

The line and the stretch past the knee are fitted by maximum likelihood, with a random level for
each paper and each series. With those held, the scatter is fitted again with a random slope for
each series as well. Run-outs are censored, and so is any life over 1e7 cycles, at 1e7.
"""

import sys
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas
from lives import case_of
from mixed import log_likelihoods
from scipy.special import digamma, polygamma
from statsmodels.base.model import GenericLikelihoodModel

from postproc.fracture.prediction.calibration import (
    PIVOT,
    USUAL_YIELD_STRENGTH,
    Calibration,
    Scatter,
    stretched,
)
from postproc.fracture.prediction.origins import EXPONENT
from weldstress.case.loads import read_loads
from weldstress.workflows.origins import solve_sites

TARGET = Path(__file__).parents[1] / "postproc/fracture/data/calibration.toml"
SOURCE = (
    'Deng et al., "A Dataset of Fatigue Properties for Welded Joints", Scientific Data, 2025, '
    "doi:10.1038/s41597-025-06067-5, CC BY 4.0"
)
KNEE, LONGEST = 6.0, 7.0
# Where the search starts: crack growth as it is, and twice its life for a treated toe
START = Calibration(
    {"intercept": 5.5, "growth": 1.0, "ratio": 0.0, "thickness": 0.0, "yield_strength": 0.0}
    | {"dressed": 0.3, "peened": 0.3, "treated_growth": 0.0, "peened_ratio": 0.0},
    KNEE,
    1.5,
    Scatter(0.2, 0.2, 0.2, 0.2, 0.0),
)


def read(path):
    """The tests that can be modelled, each with its `case` and its crack `origins`."""
    tests = pandas.read_csv(path)
    tests = tests[tests["set"].isin(["steel", "steel_sized"])].reset_index(drop=True)
    tests.loc[tests["treatment"] == "hfmi", "fatigue.improvement"] = "hfmi"
    tests["case"] = [case_of(test, {}) for test in tests.to_dict("records")]
    solved, found = {}, []
    for case, loading, scale in zip(tests.case, tests.loading, tests.stress_range, strict=True):
        if (key := (case.solve_key(), loading)) not in solved:
            solved[key] = list(solve_sites(case).origins(case, read_loads(case))), scale
        origins, first = solved[key]
        cycles = read_loads(case).loading.cycles
        found.append(
            [
                replace(
                    each,
                    growth_cycles=each.growth_cycles * (first / scale) ** EXPONENT,
                    cycles=cycles(np.array([each.sense])),
                )
                for each in origins
            ]
        )
    growth = [min(each.growth_cycles for each in own if each.sense > 0) for own in found]
    return tests.assign(origins=found, growth=np.log10(growth))


class Mixed(GenericLikelihoodModel):
    """Each paper is one observation. `build` makes a `Calibration` of the parameters."""

    def __init__(self, tests, build):
        self.series = pandas.factorize(tests["series"])[0]
        self.papers = pandas.factorize(tests.groupby(self.series)["doi"].first())[0]
        life = np.log10(tests["cycles"].to_numpy())
        self.runout = (tests["runout"].to_numpy() == 1) | (life > LONGEST)
        self.life, self.build = np.minimum(life, LONGEST), build
        self.conditions = (
            *(tests[key].to_numpy() for key in ("growth", "load.ratio", "joint.thickness")),
            tests["fatigue.yield_strength"].fillna(USUAL_YIELD_STRENGTH).to_numpy(),
            tests["fatigue.improvement"].to_numpy(dtype=str),
        )
        super().__init__(np.zeros(self.papers.max() + 1))

    def residuals(self, model):
        line = model.line(*self.conditions)
        return stretched(self.life, model.knee, 1 / model.stretch) - line, line - PIVOT

    def loglikeobs(self, params):
        model = self.build(params)
        own = model.scatter
        deviations = own.laboratory, own.series, own.slope, own.specimen
        past = np.bincount(self.papers[self.series], ~self.runout & (self.life > model.knee))
        plain = log_likelihoods(
            *self.residuals(model), self.runout, self.series, self.papers, deviations
        )
        return plain - past * np.log(model.stretch)

    def best(self, start):
        found = self.fit(start, method="lbfgs", maxiter=300, disp=False, skip_hessian=True, m=30)
        assert found.mle_retvals["converged"]
        return self.build(found.params)


def fit(tests, start=START):
    names = list(start.terms)

    def with_line(values):
        stretch, laboratory, series, specimen = np.exp(values[-4:])
        terms = dict(zip(names, values, strict=False))
        return Calibration(terms, KNEE, stretch, Scatter(laboratory, series, 1e-4, specimen, 0.0))

    own = start.scatter
    logs = np.log([start.stretch, own.laboratory, own.series, own.specimen])
    line = Mixed(tests, with_line).best([*map(start.terms.get, names), *logs])
    second = Mixed(tests, lambda values: replace(line, scatter=Scatter(*np.exp(values), 0.0)))
    model = second.best(np.log([own.laboratory, own.series, own.slope, own.specimen]))
    scatter = replace(model.scatter, specimen_spread=specimen_spread(second, model))
    return replace(model, scatter=scatter, source=SOURCE)


def specimen_spread(mixed, model):
    """How ln σ about a series' own line varies, beyond what its few specimens explain."""
    residuals, levels = mixed.residuals(model)
    logs, noise = [], []
    for series in range(len(mixed.papers)):
        own = (mixed.series == series) & ~mixed.runout
        if own.sum() >= 6 and np.ptp(levels[own]) > 0:
            line = np.polyval(np.polyfit(levels[own], residuals[own], 1), levels[own])
            half = (own.sum() - 2) / 2
            logs.append((np.log(((residuals[own] - line) ** 2).sum() / 2) - digamma(half)) / 2)
            noise.append(polygamma(1, half) / 4)
    return float(np.sqrt(max(np.var(logs, ddof=1) - np.mean(noise), 0)))


def as_toml(model, tests):
    def table(name, values):
        return [f"\n[{name}]", *(f"{key} = {value:.3f}" for key, value in values.items())]

    return "\n".join(
        [
            f"# Written by benchmarks/calibrate.py from {len(tests):,} tests in "
            f"{tests['series'].nunique()} series of {tests['doi'].nunique()} papers.",
            "# The choice of the tests and their labels are model-labelled.",
            "# postproc/fracture/prediction/calibration.py has the formula.",
            f"source = '{model.source}'",
            f"knee = {model.knee}",
            f"stretch = {model.stretch:.3f}",
            *table("terms", model.terms),
            *table("scatter", asdict(model.scatter)),
            "",
        ]
    )


if __name__ == "__main__":
    steel = read(*sys.argv[1:]).query("set == 'steel'")
    TARGET.write_text(text := as_toml(fit(steel), steel), encoding="utf-8")
    print(text)
