"""Seconds for NumPy's and SciPy's dense routines on square matrices of one size, and the BLAS that they use."""
import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy import linalg


def fastest(work):
    best, runs, until = np.inf, 0, time.perf_counter() + 1
    while runs < 3 or time.perf_counter() < until:
        started = time.perf_counter()
        work()
        best, runs = min(best, time.perf_counter() - started), runs + 1
    return best


size = int(sys.argv[1])
random = np.random.default_rng(1)
a, b = random.normal(size=(2, size, size))
gram = a.T @ a + size * np.eye(size)
lower = np.linalg.cholesky(gram)
maps = Path("/proc/self/maps")
print(json.dumps({
    "product": fastest(lambda: a @ b),
    "gram": fastest(lambda: a.T @ a),
    "cholesky": fastest(lambda: linalg.cholesky(gram, lower=True, check_finite=False)),
    "solve": fastest(lambda: linalg.solve_triangular(lower, b, lower=True, check_finite=False)),
    "normals": fastest(lambda: random.standard_normal(size * size)),
    "openblas": maps.exists() and "openblas" in maps.read_text(),
}))
