"""One pass of the linear DyCausal objective over free knots, with its gradient, batched over time."""
import json
import sys
import time
from pathlib import Path

import numpy as np

folder = Path(sys.argv[1])
shape = json.loads((folder / "shape.json").read_text())
d, window, beta, mu = shape["series"], shape["window"], shape["sparsity"], shape["mu"]
values = np.fromfile(folder / "trials.f64").reshape(-1, shape["bins"], d)
knots = np.fromfile(folder / "knots.f64").reshape(-1, 2 * d, d)

causes = np.concatenate([values[:, 1:], values[:, :-1]], axis=2).transpose(1, 0, 2)
by_bin = causes.transpose(0, 2, 1) @ causes / len(values)
steps = len(by_bin) - window + 1
grams = sum(by_bin[offset : offset + steps] for offset in range(window)) / window
places = np.linspace(0, len(knots) - 1, steps)
basis = np.maximum(0, 1 - np.abs(places[:, None] - np.arange(len(knots))))
own = np.eye(2 * d, d)
free = 1 - own
alpha = 1.001


def one_pass():
    w = (basis @ knots.reshape(len(knots), -1)).reshape(steps, 2 * d, d) * free
    shifted = w - own
    gradient = 2 * (grams @ shifted)
    signs = np.sign(w)
    score = np.vdot(shifted, gradient) / 2 + beta * np.vdot(signs, w)
    gradient += beta * signs
    squares = w[:, :d] ** 2
    norms = np.maximum(0.25, squares.sum(axis=1).max(axis=1))[:, None, None]
    inner = alpha * np.eye(d) - squares / norms
    cycles = steps * d * np.log(alpha) - np.linalg.slogdet(inner)[1].sum()
    gradient[:, :d] += (2 / mu) / norms * np.linalg.inv(inner).transpose(0, 2, 1) * w[:, :d]
    return (score + cycles / mu) / steps, basis.T @ (gradient * free).reshape(steps, -1)


best, until = np.inf, time.perf_counter() + 1
while time.perf_counter() < until:
    started = time.perf_counter()
    value, gradient = one_pass()
    best = min(best, time.perf_counter() - started)
print(json.dumps({"seconds": best, "value": value, "gradient": gradient.ravel().tolist()}))
