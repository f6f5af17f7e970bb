"""A Hawkes network as a lasso of binned counts on their lagged copies: one target at a time, or with --shared all at once."""
import sys

import numpy as np
from sklearn.linear_model import Lasso

from timing import report, sampled

WIDTH, LAGS = 0.002, 10


def fit(trains, layout):
    bins = round(layout["seconds"] / WIDTH)
    counts = np.zeros((bins, len(trains)), np.float32, order="F")
    for unit, train in enumerate(trains):
        counts[:, unit] = np.bincount((train / WIDTH).astype(int), minlength=bins)[:bins]
    design = np.empty((bins - LAGS, LAGS * len(trains)), np.float32, order="F")
    for lag in range(LAGS):
        design[:, lag::LAGS] = counts[LAGS - 1 - lag : bins - 1 - lag]
    # The leading term of the paper's weight, for a pair with the mean rate.
    alpha = np.sqrt(2 * np.log(layout["seconds"]) / bins) * counts.mean()
    if "--shared" in sys.argv:
        kernels = Lasso(alpha=alpha, precompute=True, copy_X=False).fit(design, counts[LAGS:]).coef_
        return (kernels.reshape(len(trains), len(trains), LAGS).sum(axis=2) > 0.03).sum()
    # In single precision the default tolerance is sometimes never reached.
    for target in sampled(counts[LAGS:].T, 20):
        Lasso(alpha=alpha, copy_X=False, tol=1e-2, max_iter=20).fit(design, target)
    return 0


report(fit)
