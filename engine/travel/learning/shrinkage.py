"""Ridge regression that takes from the data only what it carries."""

import numpy as np

from engine.basics.arrays import Floats

SCALES = np.geomspace(0.01, 0.5, 14)
"""The prior standard deviations that are tried."""
LEAST_EVIDENCE = 4.0
"""The log of the Bayes factor by which an effect must beat having none: about 55 to 1."""


def shrunk(gram: Floats, moment: Floats, prior: Floats | None = None) -> Floats:
    """Return the posterior mean of coefficients whose prior covariance is `prior` times an unknown scale.

    `gram` is X'WX and `moment` X'Wy, where the weights are one over each residual's variance. The scale is the one with
    the greatest marginal likelihood (empirical Bayes). Without clear evidence all coefficients are 0.
    """
    values, vectors = np.linalg.eigh(np.eye(len(gram)) if prior is None else prior)
    root = vectors * np.sqrt(values.clip(min=0))
    strengths, directions = np.linalg.eigh(root.T @ gram @ root)
    weights = shrinkage(strengths.clip(min=0), signal := directions.T @ root.T @ moment)
    return root @ directions @ (weights * signal)


def shrinkage(strengths: Floats, signal: Floats) -> Floats:
    """Return what `signal` is multiplied by, for a regression whose X'WX is the diagonal `strengths`."""
    variances = SCALES[:, None] ** 2
    weights = variances / (1 + strengths * variances)
    evidence = (signal**2 * weights - np.log1p(strengths * variances)).sum(axis=1) / 2
    return weights[evidence.argmax()] * (evidence.max() >= LEAST_EVIDENCE)


def centred_equations(features: Floats, target: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return X'WX and X'Wy of a regression with a free intercept. The features may be a sparse array."""
    weighted = features * weights[:, None]
    gram, sums = features.T @ weighted, np.asarray(weighted.sum(axis=0))
    gram = gram.toarray() if hasattr(gram, "toarray") else gram
    return gram - np.outer(sums, sums) / weights.sum(), weighted.T @ (target - np.average(target, weights=weights))
