"""The simultaneous test of all pairs between two areas, step for step, on the flat files that the benchmark wrote."""
import json
import sys
from pathlib import Path

import numpy as np
from scipy.linalg import solve_triangular
from scipy.linalg.blas import dsyrk

from timing import measure

DRAWS, BLOCKS, BAND, SERIES, PENALTY = 3000, 100, 30, 30_000, 0.25


def contrasts(path, shape, trials):
    with open(path, "rb") as file:
        for earlier, trial in enumerate(trials):
            file.seek(2 * trial * shape[0] * shape[1])
            values = np.fromfile(file, "<i2", shape[0] * shape[1]).reshape(shape).astype(float)
            if earlier == 0:
                mean = values
                continue
            values -= mean
            mean += values / (earlier + 1)
            values *= np.sqrt(earlier / (earlier + 1))
            yield values


def block_products(path, shape, count):
    blocks = np.zeros((min(BLOCKS, count - 1), shape[1], shape[1]))
    for index, values in enumerate(contrasts(path, shape, range(count))):
        blocks[index * len(blocks) // (count - 1)] += dsyrk(1.0, values.T)
    return blocks + np.triu(blocks, 1).transpose(0, 2, 1)


def diagonal(matrices):
    return np.einsum("...ii->...i", matrices)


def correlation(matrices):
    scales = np.sqrt(diagonal(matrices))
    return matrices / scales[..., :, None] / scales[..., None, :]


def group_lasso(grams, penalty):
    ridge, eye = min(1, 10 * penalty), np.eye(grams.shape[1])
    fit, dual, inverse = np.zeros_like(grams), np.zeros_like(grams), np.linalg.inv(grams + ridge * eye)
    for step in range(1, 5001):
        smooth = (grams + ridge * (fit - dual)) @ inverse
        smooth = (smooth - (diagonal(smooth) / diagonal(inverse))[..., None] * inverse) * (1 - eye)
        dual += 1.6 * smooth - 0.6 * fit
        before, fit = fit, dual * np.maximum(0, 1 - penalty / ridge / (np.linalg.norm(dual, axis=0) + 1e-300))
        dual -= fit
        if step % 10:
            continue
        norms = np.linalg.norm(fit, axis=0)
        left = np.linalg.norm(grams - fit @ grams - penalty * fit / (norms + 1e-300), axis=0) - penalty * (norms == 0)
        if (left * (1 - eye)).max() <= 1e-4 * penalty:
            break
        apart, moved, size, pull = (np.linalg.norm(part) for part in (smooth - fit, fit - before, smooth, dual))
        imbalance = np.sqrt(apart / size * pull / moved)
        if not 1 / 3 <= imbalance <= 3:
            change = np.clip(imbalance, 0.1, 10)
            ridge, dual = ridge * change, dual / change
            inverse = np.linalg.inv(grams + ridge * eye)
    return fit


def temporal_factor(path, shape, count, weights):
    bins, every = shape[0], int(np.ceil(count / max(100, SERIES / shape[1])))
    trials = [trial for trial in range(count) if trial // 2 % every == 0]
    sums = np.zeros((bins, bins))
    for values in contrasts(path, shape, trials):
        residuals = values @ weights.T
        for lag in range(BAND + 1):
            sums[np.arange(lag, bins), np.arange(bins - lag)] += np.einsum("ij,ij->i", residuals[lag:], residuals[: bins - lag])
    sums += np.tril(sums, -1).T
    criteria, series = np.zeros(BAND), (len(trials) - 1) * shape[1]
    for time in range(1, bins):
        past = np.arange(time - 1, max(time - BAND, 0) - 1, -1)
        parts = solve_triangular(np.linalg.cholesky(sums[np.ix_(past, past)]), sums[time, past], lower=True)
        left = 1 - np.cumsum(np.pad(parts, (0, BAND - len(past))) ** 2) / sums[time, time]
        criteria += series * np.log(left) + 2 * np.minimum(np.arange(1, BAND + 1), time)
    band = np.argmin(np.r_[0, criteria])
    regression, innovations = np.eye(bins), np.empty(bins)
    for time in range(bins):
        past = slice(max(time - band, 0), time)
        regression[time, past] = -np.linalg.solve(sums[past, past], sums[time, past])
        innovations[time] = regression[time] @ sums[time]
    root = solve_triangular(regression, np.diag(np.sqrt(innovations)), lower=True)
    covariance = root @ root.T
    between_trials = 2 * (count - 1) / count * np.arange(bins) @ covariance[-1, ::-1] ** 2
    return bins * ((covariance**2).sum() + between_trials) / np.trace(covariance) ** 2


def largest_score(folder, bins):
    paths, random = sorted(folder.glob("*.bin")), np.random.default_rng(1)
    size = len(json.loads(paths[0].with_suffix(".json").read_text())["channels"])
    shape, half, sessions = (bins, size), size // 2, len(paths)
    count = paths[0].stat().st_size // (2 * bins * size)
    samples = (count - 1) * bins
    blocks = [block_products(path, shape, count) for path in paths]
    covariances = np.array([each.sum(0) / samples for each in blocks])
    grams = correlation(covariances)
    rate = np.sqrt((sessions + np.log(sessions * samples * size)) / samples)
    filters = np.eye(size) - group_lasso(grams, PENALTY * rate / diagonal(np.linalg.inv(grams)).mean())

    def centred(products, r):
        own = diagonal(products)
        return products[..., :half, half:] - r[:half, half:] * (own[..., :half, None] + own[..., None, half:]) / 2

    statistic, model, observed, fits = 0, 0, 0, []
    for path, products, covariance, gram, weights in zip(paths, blocks, covariances, grams, filters):
        residual = weights @ gram @ weights.T
        own = diagonal(residual)
        r = correlation(own * weights + (own * weights).T - residual)
        scaled = weights / np.sqrt(own)[:, None] / np.sqrt(diagonal(covariance))
        influence = centred(scaled @ products @ scaled.T, correlation(residual)).reshape(len(products), -1)
        influence *= np.sqrt(len(products) / (len(products) - 1) / samples)
        factor = temporal_factor(path, shape, count, scaled)
        cross = r[:half, half:].ravel()
        statistic -= np.sqrt((samples - factor * (np.count_nonzero(weights) / size - 1)) / sessions) * cross
        model, observed = model + factor * (1 - cross**2) ** 2, observed + (influence**2).sum(0)
        fits.append((r, np.linalg.cholesky(r), factor, influence))

    maxima, lower = [], np.tril_indices(size)
    for _ in range(DRAWS // 50):
        gaussian, multiplier, noise = 0, 0, np.zeros((50, size, size))
        for r, root, factor, influence in fits:
            noise[:, lower[0], lower[1]] = random.standard_normal((50, len(lower[0])))
            diagonal(noise)[:] *= np.sqrt(0.5)
            products = root @ noise @ root.T
            gaussian += np.sqrt(factor / sessions) * centred(products + products.transpose(0, 2, 1), r)
            multiplier += random.standard_normal((50, len(influence))) @ influence / np.sqrt(sessions)
        maxima.append([np.abs(gaussian).max((1, 2)), np.abs(multiplier).max(1)])
    np.quantile(maxima, 0.95, axis=(0, 2))
    return (np.abs(statistic) / np.sqrt(np.maximum(1, observed / model))).max()


measure(lambda: largest_score(Path(sys.argv[1]), int(sys.argv[2])))
