"""Four of our solvers in NumPy, step for step: NAME FOLDER. Reads problem.json and the arrays that it lists, and writes solution.f64."""
import json
import sys
import time
from pathlib import Path

import numpy as np


def soft(values, threshold):
    return values - np.clip(values, -threshold, threshold)


def balance(steps, primal, dual):
    if steps % 5 or steps > 200:
        return 1
    return 0.5 if primal > 3 * dual else 2 if dual > 3 * primal else 1


def largest(matrices):
    return np.linalg.eigvalsh(matrices)[..., -1]


def accelerate(point, step, tolerance, most):
    ahead, pace = point, 1
    for steps in range(1, most + 1):
        stepped = step(ahead)
        back, move = ahead - stepped, stepped - point
        restart = np.vdot(back, move) > 0
        later = 1 if restart else (1 + (1 + 4 * pace * pace) ** 0.5) / 2
        ahead = stepped if restart else stepped + (pace - 1) / later * move
        point, pace = stepped, later
        if np.abs(back).max() <= tolerance:
            return point, steps
    return point, most


def clime(most, tolerance, covariances, size, bound):
    stiffness, relaxation = 4, 1.7
    matrices = covariances.reshape(-1, size, size)
    count, unit = len(matrices), np.eye(size)
    stiff, solvers = stiffness * matrices, np.linalg.inv(unit + stiffness * matrices @ matrices)
    lowest, highest = unit - bound, unit + bound
    values = np.zeros((1 + 2 * count, size, size))
    near, before = np.empty_like(values), np.empty_like(values)
    entries, products = slice(0, 1 + count), slice(1 + count, None)
    step, steps, converged = 0.1, 0, False

    def take_proximal_steps():
        np.subtract(values[entries], np.clip(values[entries], -step, step), out=near[entries])
        np.clip(values[products], lowest, highest, out=near[products])

    take_proximal_steps()
    agreed = np.empty_like(values)
    local, product = agreed[1 : 1 + count], agreed[products]
    while steps < most and not converged:
        steps += 1
        np.multiply(near, 2, out=agreed)
        agreed -= values
        local += agreed[0] - local.mean(axis=0)
        solved = solvers @ (product - matrices @ local)
        local += stiff @ solved
        product -= solved
        agreed[0] = local.mean(axis=0)
        local -= agreed[0]
        agreed -= near
        primal, worst = np.vdot(agreed, agreed), max(agreed.max(), -agreed.min())
        agreed *= relaxation
        values += agreed
        is_balancing = balance(steps, 1, 0) != 1
        if is_balancing:
            before[:] = near
        take_proximal_steps()
        converged = worst <= 10 * tolerance * min(1, 10 * step)
        if is_balancing and not converged:
            before -= near
            dual = np.vdot(before, before) / relaxation**2
            factor = balance(steps, max(0, primal - dual) ** 0.5, dual**0.5)
            if factor != 1:
                values[:] = near + factor * (values - near)
                step *= factor
    return near[entries], steps


def sparse_low_rank(most, tolerance, matrices, size, sparsity, trace):
    relaxation = 1.6
    parts = matrices.reshape(-1, 2, size, size)
    spectra = parts[:, 0] + 1j * parts[:, 1]
    agreed_low, multiplier, sparse, low_rank = (np.zeros_like(spectra) for _ in range(4))
    agreed, scale = agreed_low + np.eye(size), np.linalg.norm(matrices)
    step, steps, converged = 1, 0, False

    def square(values):
        return np.vdot(values, values).real

    def rebuilt(values, vectors):
        return (vectors * values[:, None]) @ vectors.conj().swapaxes(1, 2)

    while steps < most and not converged:
        steps += 1
        values, vectors = np.linalg.eigh(agreed - agreed_low - multiplier - step * spectra)
        precision = rebuilt((values + np.sqrt(values**2 + 4 * step)) / 2, vectors)
        values, vectors = np.linalg.eigh(agreed_low - multiplier)
        first = size - (values > step * trace).sum(axis=1).max()
        low_rank = rebuilt(np.maximum(0, values[:, first:] - step * trace), vectors[..., first:])
        sparse = agreed + multiplier
        threshold = step * sparsity / 2
        factors = 1 - threshold / np.maximum(threshold, np.linalg.norm(sparse, axis=0))
        np.fill_diagonal(factors, 1)
        sparse *= factors
        gap = precision - sparse + low_rank
        share = relaxation / 3 * gap
        move, low_move = relaxation * (sparse - agreed) + share, relaxation * (low_rank - agreed_low) - share
        multiplier += share
        agreed += move
        agreed_low += low_move
        primal = (square(gap) / square(precision)) ** 0.5
        dual = (square(move) + square(low_move)) ** 0.5 / step / scale
        converged = primal < tolerance and dual < tolerance
        factor = 1 if converged else balance(steps, primal, dual)
        if factor != 1:
            multiplier *= factor
            step *= factor
    both = np.stack([sparse, low_rank])
    return np.stack([both.real, both.imag], axis=2), steps


def fuse(values, threshold):
    """Each column's proximal step for all its differences. Pooling is by the max-min formula, since it can't be looped over columns."""
    count, order = len(values), np.argsort(values, axis=0)
    drawn = np.take_along_axis(values, order, 0) - threshold * (2 * np.arange(count) + 1 - count)[:, None]
    pooled = np.full_like(values, -np.inf)
    for first in range(count):
        means = np.cumsum(drawn[first:], axis=0) / np.arange(1, count - first + 1)[:, None]
        np.maximum(pooled[first:], np.minimum.accumulate(means[::-1])[::-1], out=pooled[first:])
    np.put_along_axis(values, order, pooled, 0)
    return values


def fused(most, tolerance, past, cross, precision, size, sparsity, fusion):
    past, cross, precision = (own.reshape(-1, size, size) for own in (past, cross, precision))
    rate = 0.5 / (largest(past) * largest(precision)).max()
    thresholds, scaled = rate * sparsity * (1 - np.eye(size)), 2 * rate * precision

    def step(point):
        point = point + scaled @ (cross - point @ past)
        pulled = np.abs(point).max(axis=0) > thresholds
        point[:, pulled] = fuse(point[:, pulled], rate * fusion)
        return soft(point, thresholds)

    return accelerate(np.zeros_like(cross), step, tolerance, most)


def water_level(values, total):
    level = -np.inf
    while True:
        values = values[values > level]
        raised = (values.sum() - total) / len(values)
        if not raised > level:
            return level
        level = raised


def algorithm_1(most, tolerance, products, point, size, radius):
    """With d = 0, so that K₂ stays at zero."""
    width, area, own = round(len(products) ** 0.5), size * size, np.arange(size)
    gram, lags = products.reshape(width, width), width // size
    blocks = gram.reshape(lags, size, lags, size)
    of_own = 1 / 3 / gram.diagonal()[:size]
    of_first = (1 - np.eye(size)) / 3 / largest(blocks[1, :, 1])
    of_shares = 1 / 3 / largest(np.einsum("aibi->ab", blocks[1:, :, 1:]))
    first, shares = slice(size, size + area), slice(size + 2 * area, None)

    def step(point):
        coupling = point[first].reshape(size, size)
        rows = np.zeros((size, lags, size))
        rows[:, 1] = -coupling
        rows[own, 0, own] = point[:size]
        rows[own, 1:, own] -= point[shares]
        slopes = (rows.reshape(size, width) @ gram).reshape(size, lags, size)
        diagonals, stepped = slopes[own, :, own], np.zeros_like(point)
        stepped[:size] = np.maximum(0.05, point[:size] - of_own * diagonals[:, 0])
        moved = (coupling + of_first * slopes[:, 1]).ravel()
        stepped[first] = soft(moved, max(0, water_level(np.abs(moved), radius)))
        moved = point[shares] + of_shares * diagonals[:, 1:].sum(axis=0)
        stepped[shares] = np.maximum(0, moved - water_level(moved, 1))
        return stepped

    return accelerate(point, step, tolerance, most)


def fastest(work):
    times, until = [], time.perf_counter() + 1
    while len(times) < 3 or time.perf_counter() < until:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


solve = {own.__name__: own for own in (clime, sparse_low_rank, fused, algorithm_1)}[sys.argv[1]]
folder = Path(sys.argv[2])
problem = json.loads((folder / "problem.json").read_text())
most = problem["most"]
given = {**problem["settings"], **{name: np.fromfile(folder / f"{name}.f64") for name in problem["arrays"]}}
solution, steps = solve(most, **given)
solution.tofile(folder / "solution.f64")
print(json.dumps({"steps": steps, "seconds": fastest(lambda: solve(most, **given)), "setUp": fastest(lambda: solve(0, **given))}))
