"""Writes solvers.json: SciPy's eigenvalues of a Hermitian matrix, and its optimum of a tiny joint CLIME, column by column."""
import json
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag, eigvalsh
from scipy.optimize import linprog

random = np.random.default_rng(10)
half = (random.normal(size=(7, 7)) + 1j * random.normal(size=(7, 7))).round(2)
hermitian = half + half.conj().T

SIZE, BOUND = 3, 0.15
weights = np.array([0.1, 0.3, 0.2, 0.25, 0.15])
covariances = [np.cov(random.normal(size=(SIZE, 9))).round(3) for _ in weights]
# The unknowns are a column of M and of each R, as positive and negative parts.
products = np.hstack([np.vstack(covariances), block_diag(*covariances)])
zero_sum = np.kron(np.r_[0, weights], np.eye(SIZE))
costs = np.repeat(np.r_[1, weights], SIZE)
optimum = 0
for column in np.eye(SIZE):
    unit = np.tile(column, len(weights))
    signed = np.hstack([products, -products])
    optimum += linprog(np.r_[costs, costs], np.vstack([signed, -signed]), np.r_[BOUND + unit, BOUND - unit], np.hstack([zero_sum, -zero_sum]), np.zeros(SIZE)).fun

expected = {
    "hermitian": {"matrix": np.r_[hermitian.real.ravel(), hermitian.imag.ravel()], "values": eigvalsh(hermitian)[::-1]},
    "clime": {"covariances": [one.ravel() for one in covariances], "weights": weights, "bound": BOUND, "optimum": optimum},
}
Path(__file__).with_suffix(".json").write_text(json.dumps(expected, default=np.ndarray.tolist) + "\n")
