"""The particle step of Zeng et al. (2016), with every particle in one array. Prints its time and its forecast error."""
import json
import sys
import time

import numpy as np

path, size, count, constant, drift = sys.argv[1], *map(int, sys.argv[2:4]), *map(float, sys.argv[4:6])
rows = np.fromfile(path).reshape(-1, size + 1)
random = np.random.default_rng(1)
penalties = np.repeat([constant, drift], size)
diagonal = np.arange(size)


def draw_mixing():
    return np.sqrt(2 * random.standard_exponential((count, 2 * size))) / penalties


def times(matrices, vectors):
    return (matrices @ vectors[:, :, None])[:, :, 0]


shape, scale = 2.0, np.ones(count)
noise = scale / random.standard_gamma(shape, count)
drawn = np.sqrt(noise)[:, None] * draw_mixing() * random.standard_normal((count, 2 * size))
mean, factor = np.zeros((count, 2 * size)), np.tile(np.eye(2 * size), (count, 1, 1))
walk_mean, walk_covariance = np.zeros((count, size)), np.zeros((count, size, size))
estimate, squared_error = np.zeros(size), 0.0

started = time.perf_counter()
for row in rows:
    x, y = row[:-1], row[-1]
    squared_error += (y - estimate @ x) ** 2
    walk_covariance[:, diagonal, diagonal] += 1
    loading = drawn[:, size:] * x
    gain = times(walk_covariance, loading)
    spread = noise + (loading * gain).sum(1)
    error = y - drawn[:, :size] @ x - (loading * walk_mean).sum(1)
    logs = -0.5 * (error**2 / spread + np.log(spread))
    edges = np.exp(logs - logs.max()).cumsum()
    copies = np.diff(np.floor(edges / edges[-1] * count + random.random()).astype(int), prepend=0)
    lost, spare = np.flatnonzero(copies == 0), np.repeat(np.arange(count), np.maximum(copies - 1, 0))
    for part in (scale, mean, factor, walk_mean, walk_covariance, gain, spread, error):
        part[lost] = part[spare]

    walk_mean += gain * (error / spread)[:, None]
    gain /= np.sqrt(spread)[:, None]
    walk_covariance -= gain[:, :, None] * gain[:, None, :]
    walk = walk_mean + times(np.linalg.cholesky(walk_covariance), random.standard_normal((count, size)))

    # Potter's square-root update, which needs no loop over the columns.
    mixing, z = draw_mixing(), np.hstack([np.broadcast_to(x, walk.shape), x * walk])
    along = ((mixing * z)[:, None, :] @ factor)[:, 0]
    total, residual, direction = 1 + (along**2).sum(1), y - (z * mean).sum(1), times(factor, along)
    factor -= (direction / (total + np.sqrt(total))[:, None])[:, :, None] * along[:, None, :]
    mean += mixing * direction * (residual / total)[:, None]
    shape, scale = shape + 0.5, scale + residual**2 / (2 * total)
    noise = scale / random.standard_gamma(shape, count)
    drawn = mean + np.sqrt(noise)[:, None] * mixing * times(factor, random.standard_normal(mean.shape))
    estimate = (drawn[:, :size] + drawn[:, size:] * walk).mean(0)

print(json.dumps({"seconds": time.perf_counter() - started, "error": squared_error / len(rows)}))
