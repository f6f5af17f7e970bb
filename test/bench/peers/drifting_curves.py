"""Stages 2 and 3 of a time-varying VAR (Chen, Li, Li and Linton, 2025) in NumPy and SciPy, on a stored problem."""
import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import linprog


def rms(values):
    return np.sqrt(np.mean(values * values, axis=-1))


def local_moments(values, cell_of_row, bandwidth):
    """Returns Psi by term, term and time, and the products with the targets by target, term and time."""
    series, times = values.shape[1], cell_of_row.max() + 1
    rows = np.hstack([values[1:], values[:-1]])
    grams = np.stack([own.T @ own for own in np.split(rows, np.flatnonzero(np.diff(cell_of_row)) + 1)], axis=-1)
    u = np.subtract.outer(np.arange(times), np.arange(times)) / bandwidth
    kernel = 0.75 * np.maximum(0, 1 - u * u) * times / (len(rows) * bandwidth)
    sums = [(grams.reshape(-1, times) @ (kernel * u**power)).reshape(grams.shape) for power in range(3)]
    psi = np.concatenate([np.concatenate([sums[a + b][series:, series:] for b in (0, 1)], axis=1) for a in (0, 1)])
    return psi, np.concatenate([own[:series, series:] for own in sums[:2]], axis=1)


def best_curve(pull, diagonal, half, norm):
    if rms(pull) <= half:
        return np.zeros_like(pull)
    for _ in range(50 if half > 0 else 0):
        inverse = 1 / (diagonal * norm + half)
        scaled = pull * inverse
        squares = scaled @ scaled
        change = squares * (np.sqrt(squares / len(pull)) - 1) / ((scaled * scaled) @ (inverse * diagonal))
        norm = max(0, norm + change)
        if abs(change) <= 1e-7 * norm:
            break
    return pull / (diagonal + (half / norm if half > 0 else 0))


def solve(psi, pulls, curves, weights, tolerance):
    """Block descent on an active set, in place."""
    first = True
    while True:
        active = curves.any(axis=1)
        entering = ~active & (2 * rms(pulls) > weights * (1 + 1e-9))
        if not (first or entering.any()):
            return
        first, gain = False, np.inf
        while gain > tolerance:
            gain = 0
            for term in np.flatnonzero(active | entering):
                diagonal = psi[term, term]
                new = best_curve(pulls[term] + diagonal * curves[term], diagonal, weights[term] / 2, rms(curves[term]))
                step = new - curves[term]
                curves[term] = new
                pulls -= psi[term] * step
                gain = max(gain, (diagonal * step) @ step / len(step))


def curve_paths(problem, read):
    series = problem["series"]
    psi, sides = local_moments(read("values").reshape(-1, series), read("cells").astype(int), problem["bandwidth"])
    total = 0
    for pulls, path in zip(sides, read("weights").reshape(series, -1, 2 * series)):
        curves = np.zeros_like(pulls)
        for weights in path:
            solve(psi, pulls, curves, weights, problem["tolerance"])
        total += rms(curves).sum()
    return total


def clime(problem, read):
    """One linear programme for each column and bound, by HiGHS."""
    series = problem["series"]
    matrix = read("correlation").reshape(series, series)
    constraints = np.block([[matrix, -matrix], [-matrix, matrix]])
    return sum(
        linprog(np.ones(2 * series), constraints, np.concatenate([bound + unit, bound - unit])).fun
        for bound in problem["bounds"]
        for unit in np.eye(series)
    )


folder = Path(sys.argv[2])
job = {"curves": curve_paths, "clime": clime}[sys.argv[1]]
stored = json.loads((folder / "problem.json").read_text())
runs = []
for _ in range(3):
    started = time.perf_counter()
    figure = job(stored, lambda name: np.fromfile(folder / f"{name}.f64"))
    runs.append(time.perf_counter() - started)
print(json.dumps({"seconds": min(runs), "figure": float(figure)}))
