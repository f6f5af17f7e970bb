"""The default rate estimator and its band, as in analysis/rates, for trials."""
import numpy as np
from scipy.fft import dct
from scipy.linalg.lapack import dpttrf, dpttrs
from scipy.special import xlogy

from timing import report

CELLS, FOLDS, STEPS, DRAWS, REACH, SURCHARGE = 5, 10, 4, 200, 2.4, 0.3


def dispersion(times, labels, trials, width):
    block, place = np.divmod((times / width).astype(int), 3)
    weights = np.where(place == 1, 2.0, -1.0)
    within = (np.bincount(np.unique(block * trials + labels, return_inverse=True)[1], weights) ** 2).sum()
    between = (np.bincount(block, weights) ** 2).sum() - within
    return max(1, (within - between / (trials - 1)) / (weights**2).sum())


def find_features(times, labels, trials, length):
    centres, widths = np.empty(0), np.empty(0)
    width = min(0.001, length / 2000)
    while 3 * width <= length:
        grid = np.arange(int(4 * length / width) + 1) * (width / 4)
        before = np.searchsorted(times, grid)
        middle, total = before[8:-4] - before[4:-8], before[12:] - before[:-12]
        threshold = (np.sqrt(2 * np.log(np.e * length / width)) + 0.9) ** 2
        at = np.flatnonzero((3 * middle - total) ** 2 > threshold * total)
        middle, total, known = middle[at], total[at], np.sort(centres)
        evidence = 2 * (xlogy(middle, 3 * middle / total) + xlogy(total - middle, 1.5 * (total - middle) / total))
        evidence[np.searchsorted(known, grid[at]) < np.searchsorted(known, grid[at] + 3 * width)] = 0
        if (evidence > threshold).any():
            found = grid[at[evidence > threshold * dispersion(times, labels, trials, width)]] + 1.5 * width
            centres, widths = np.append(centres, found), np.append(widths, np.full(len(found), width))
        width *= 2 ** (1 / 3)
    return np.concatenate([centres + side * widths for side in (-0.75, 0, 0.75)]), np.tile(0.45 * widths, 3)


def smoother(edges):
    widths = np.diff(edges)[:, None]
    flow = CELLS**2 * (widths[1:, 0] + widths[:-1, 0]) / (4 * STEPS)
    diagonal, off, _ = dpttrf(widths[:, 0] + np.append(flow, 0) + np.append(0, flow), -flow)

    def diffuse(rates):
        for _ in range(STEPS):
            rates = dpttrs(diagonal, off, rates * widths, overwrite_b=True)[0]
        return rates

    def apply(counts):
        first = diffuse(counts / widths)
        return first + diffuse(counts / widths - first)

    return apply


def count(times, labels, groups, edges):
    cells = np.searchsorted(edges[1:-1], times, side="right")
    return np.bincount(labels * (len(edges) - 1) + cells, minlength=groups * (len(edges) - 1)).reshape(groups, -1).T


def choose_edges(times, labels, trials, length):
    folds = labels % FOLDS
    pairs = trials**2 - (np.bincount(np.arange(trials) % FOLDS) ** 2).sum()
    charge = len(times) / (length * trials**2)
    finest = 3 * length / len(times)
    bins = 2 ** int(np.ceil(np.log2(length / finest)))
    waves = dct(count(times, folds, FOLDS, np.linspace(0, length, bins + 1)), axis=0)[1:]
    power = waves.sum(axis=1) ** 2 / (2 * length)
    shared = (power - (waves**2).sum(axis=1) / (2 * length)) / pairs
    candidates = length * 2 ** (-np.arange(int(4 * np.log2(length / finest)) + 1) / 4)
    once = 1 / (1 + np.outer(candidates, np.arange(1, bins) * np.pi / length) ** 2 / (2 * STEPS))
    gain = 1 - (1 - (once**2) ** 2) ** 2
    risks = gain**2 @ power / trials**2 - 2 * gain @ shared + SURCHARGE * charge * length / candidates / REACH
    bandwidth = candidates[risks.argmin()]
    best = np.linspace(0, length, round(CELLS * length / bandwidth) + 1)
    knots, narrow = find_features(times, labels, trials, length)
    if len(knots) == 0:
        return best

    def risk(edges):
        counts = count(times, folds, FOLDS, edges)
        rates = smoother(edges)(counts)
        across = rates.sum(axis=1) @ counts.sum(axis=1) - (rates * counts).sum()
        square = rates.sum(axis=1) ** 2 @ np.diff(edges)
        return square / trials**2 - 2 * across / pairs + SURCHARGE * charge * len(edges) / CELLS / REACH

    grid = np.linspace(0, length, int(2 * length / narrow.min()) + 2)
    profile = (narrow + 0.5 * np.abs((grid[1:, None] + grid[:-1, None]) / 2 - knots)).min(axis=1)
    least = risk(best) - 12 * charge
    for widest in length * 2 ** (-np.arange(int(2 * np.log2(length / bandwidth) + 1e-9) + 2) / 2):
        warped = np.append(0, np.cumsum(CELLS * np.diff(grid) / np.minimum(profile, widest)))
        edges = np.interp(np.linspace(0, warped[-1], round(warped[-1]) + 1), warped, grid)
        if (own := risk(edges)) < least:
            best, least = edges, own
    return best


def estimate(trains, layout):
    starts, length = np.array(layout["trialStarts"]), layout["trialLength"]
    trials, random, peaks = len(starts), np.random.default_rng(1), []
    for train in trains:
        labels = np.searchsorted(starts, train, side="right") - 1
        times = train - starts[labels]
        order = np.flatnonzero((labels >= 0) & (times < length))
        order = order[times[order].argsort()]
        times, labels = times[order], labels[order]
        edges = choose_edges(times, labels, trials, length)
        picks = random.integers(trials, size=(DRAWS, trials)) + trials * np.arange(DRAWS)[:, None]
        weights = np.vstack([np.ones(trials), np.bincount(picks.ravel(), minlength=DRAWS * trials).reshape(DRAWS, -1)])
        counts = count(times, labels, trials, edges).astype(float) @ weights.T
        rates = np.maximum(smoother(edges)(counts), 0)
        rates *= counts.sum(axis=0) / (np.diff(edges) @ rates) / trials
        low, high = np.partition(rates[:, 1:], (4, DRAWS - 5), axis=1)[:, (4, DRAWS - 5)].T
        low, high = (rates[:, 0] + 1.17 * (end - rates[:, 0]) for end in (low, high))
        rows = [np.interp(np.arange(0.0005, length, 0.001), (edges[1:] + edges[:-1]) / 2, own) for own in (rates[:, 0], low, high)]
        peaks.append(rows[0].max())
    return np.mean(peaks)


report(estimate)
