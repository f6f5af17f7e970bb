"""Sweeps a second of the Poisson-lognormal sampler in NumPy, on stored counts: FILE UNITS."""
import json
import sys
import time

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular

random = np.random.default_rng(1)
units = int(sys.argv[2])
counts = np.fromfile(sys.argv[1]).reshape(units, -1)
trials = counts.shape[1]
readings = (counts + 0.5) * np.log(counts + 0.5) - 0.5
means = np.log(counts.mean(axis=1))
gains = 0.5 * (np.log(counts + 0.5) - means[:, None])
scales = np.full(units, 0.3)
precision = np.diag(scales**-2)
rate = 10.0
upper = np.triu_indices(units, 1)


def update_latent():
    for unit in range(units):
        tightness, count = precision[unit, unit], counts[unit]
        predicted = gains[unit] - precision[unit] @ gains / tightness
        shift = (gains[unit] - predicted).mean() + random.normal() / np.sqrt(tightness * trials)
        before = means[unit] + gains[unit]
        means[unit] += shift
        expected = means[unit] + predicted
        guess = (tightness * expected + readings[unit]) / (tightness + count + 0.5)
        at_guess = np.exp(guess)
        mode = guess + (count - at_guess - tightness * (guess - expected)) / (tightness + at_guess)
        sharpness = tightness + 0.85 * at_guess / (1 + np.abs(guess - mode))
        normal = random.standard_normal(trials)
        proposed = mode + normal / np.sqrt(sharpness)
        prior = tightness * (proposed - before) * (proposed + before - 2 * expected)
        ratio = count * (proposed - before) - np.exp(proposed) + np.exp(before)
        ratio -= 0.5 * (prior - normal**2 + sharpness * (before - mode) ** 2)
        gains[unit] = np.where(-random.standard_exponential(trials) < ratio, proposed, before) - means[unit]


def update_precision():
    scatter = gains @ gains.T
    inverse = np.linalg.inv(precision)
    for column in range(units):
        others = np.arange(units) != column
        inverse -= np.outer(inverse[column], inverse[column] / inverse[column, column])
        rest = inverse[np.ix_(others, others)]
        curvature = scatter[column, column] + 2 * scales[column] ** 2
        lower = cholesky(curvature * rest + np.diag((rate * scales[others] * scales[column]) ** 2), lower=True, check_finite=False)
        entries = cho_solve((lower, True), -scatter[column, others], check_finite=False)
        entries += solve_triangular(lower, random.standard_normal(units - 1), lower=True, trans="T", check_finite=False)
        pulls = np.full(units, -1.0)
        pulls[others] = rest @ entries
        residual = 2 * random.gamma(trials / 2 + 1) / curvature
        precision[column, others] = precision[others, column] = entries
        precision[column, column] = residual + entries @ pulls[others]
        inverse += np.outer(pulls, pulls / residual)


best = np.inf
for _ in range(20):
    started = time.perf_counter()
    update_latent()
    update_precision()
    partials = (np.outer(scales, scales) * precision)[upper]
    rate = np.sqrt(2 * random.gamma((partials.size + 1) / 2) / (partials @ partials + 20.0**-2))
    best = min(best, time.perf_counter() - started)
print(json.dumps(1 / best))
