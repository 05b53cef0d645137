"""The likelihood of a linear mixed model with censoring, for calibrate.py.

residual = u[paper] + v[series] + w[series]·z + ε, with four independent normal terms. The failures
are integrated exactly. Given them, the run-outs' chance of lasting is found by Gauss-Hermite
quadrature over u, v and w.
"""

import numpy as np
from scipy.special import log_ndtr, logsumexp

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_LOG_WEIGHTS = np.log(_WEIGHTS / _WEIGHTS.sum())


def log_likelihoods(residual, z, runout, series, papers, deviations):
    """One for each paper.

    `series` numbers each test's series from 0, and `papers` each series' paper. `deviations` are
    the standard deviations of u, v, w and ε; the last may differ from test to test.
    """
    paper, level, slope, specimen = deviations
    specimen = np.broadcast_to(specimen, residual.shape)
    weight = ~runout / specimen**2

    def total(values):
        return np.bincount(series, values, len(papers))

    # Given u and its failures, a series' (v, w) is normal, with the mean centre − u·pull.
    design = np.stack([np.ones_like(z), z])
    inner = np.array([[total(weight * a * b) for a in design] for b in design]).T
    score = np.array([total(weight * residual * a) for a in design]).T
    covariance = np.linalg.inv(inner + np.diag([level**-2, slope**-2]))
    centre = np.einsum("sij,sj->si", covariance, score)
    pull = np.einsum("sij,sj->si", covariance, inner[:, 0])

    # Its failures' likelihood is then exp(constant + linear·u − square·u²/2).
    square = inner[:, 0, 0] - (inner[:, 0] * pull).sum(axis=1)
    linear = score[:, 0] - (inner[:, 0] * centre).sum(axis=1)
    constant = (
        (score * centre).sum(axis=1)
        - total(weight * residual**2 + ~runout * np.log(2 * np.pi * specimen**2))
        + np.log(np.linalg.det(covariance) / (level * slope) ** 2)
    ) / 2
    precision = np.bincount(papers, square) + paper**-2
    mean = np.bincount(papers, linear) / precision
    failures = (
        np.bincount(papers, constant) + (precision * mean**2 - np.log(precision * paper**2)) / 2
    )
    if not runout.any():
        return failures

    # The axes are the run-out, the node of u, and the node of (v, w).
    own, seen = series[runout], design.T[runout]
    u = (mean[:, None] + _NODES / np.sqrt(precision)[:, None])[papers[own]]
    nodes = np.stack(np.meshgrid(_NODES, _NODES)).reshape(2, -1)
    spread = np.einsum("ri,rij->rj", seen, np.linalg.cholesky(covariance)[own]) @ nodes
    expected = (seen * centre[own]).sum(1)[:, None] + u * (1 - (seen * pull[own]).sum(1))[:, None]
    margin = (expected - residual[runout, None])[..., None] + spread[:, None]
    censored, place = np.unique(own, return_inverse=True)
    by_series = np.zeros((len(censored), *margin.shape[1:]))
    np.add.at(by_series, place, log_ndtr(margin / specimen[runout, None, None]))
    by_paper = np.zeros((len(mean), len(_NODES)))
    weights = np.add.outer(_LOG_WEIGHTS, _LOG_WEIGHTS).ravel()
    np.add.at(by_paper, papers[censored], logsumexp(by_series + weights, axis=2))
    return failures + logsumexp(by_paper + _LOG_WEIGHTS, axis=1)
