"""Plain NumPy versions of the searches' inner tests, each given two other units: FOLDER KIND TESTS. A sample is timed, and charged for all."""
import sys

import numpy as np
from scipy import stats

from timing import report, sampled

KIND, TESTS = sys.argv[2], int(sys.argv[3])


def partial_correlation(counts, lag):
    """Regresses both on the conditions, and correlates what is left."""

    def test(source, target, *given):
        past = counts[:, : counts.shape[1] - lag]
        design = np.column_stack([np.ones(past.shape[1]), *past[list(given)]])
        both = np.column_stack([past[source], counts[target, lag:]])
        r = np.corrcoef((both - design @ np.linalg.lstsq(design, both, rcond=None)[0]).T)[0, 1]
        return 2 * stats.norm.sf(abs(np.arctanh(r)) * np.sqrt(len(both) - 5))

    return test


def rate_ratio(trains, seconds, window, own_state):
    """A unit is on for a window after each spike. Counts the target's events and the time in each joint state."""

    def states(units, times):
        latest = (np.r_[-np.inf, trains[unit]][np.searchsorted(trains[unit], times)] for unit in units)
        return sum((times - last <= window).astype(int) << bit for bit, last in enumerate(latest))

    def test(source, target, *given):
        units = [source, *given] + [target] * own_state
        edges = np.sort(np.concatenate([[0, seconds], *(trains[unit] + shift for unit in units for shift in (0, window))]))
        time = np.bincount(states(units, (edges[1:] + edges[:-1]) / 2), np.diff(edges), 2 ** len(units)).reshape(-1, 2) + 1e-12
        count = np.bincount(states(units, trains[target]), minlength=2 ** len(units)).reshape(-1, 2) + 1e-12
        expected = time * (count.sum(1) / time.sum(1))[:, None]
        return stats.chi2.sf(2 * np.sum(count * np.log(count / expected)), len(count))

    return test


def job(trains, layout):
    seconds, starts = layout["seconds"], np.array(layout["trialStarts"])
    if KIND == "lagged":
        test = partial_correlation(np.array([np.bincount((100 * train).astype(int), minlength=int(100 * seconds)) for train in trains], np.float32), 1)
    elif KIND == "trials":
        test = partial_correlation(np.array([np.searchsorted(train, starts + layout["trialLength"]) - np.searchsorted(train, starts) for train in trains], float), 0)
    else:
        test = rate_ratio(trains, seconds, 0.02, KIND == "states")
    random = np.random.default_rng(1)
    return np.mean([test(*random.choice(len(trains), 4, replace=False)) for _ in sampled(range(TESTS), max(1, TESTS // 200))])


report(job)
