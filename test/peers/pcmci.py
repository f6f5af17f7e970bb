"""Writes pcmci.json: seeded series in two trials, tigramite's PCMCI of them, and scikit-learn's Gaussian process."""
import json
from pathlib import Path

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, WhiteKernel
from tigramite.data_processing import DataFrame
from tigramite.independence_tests.parcorr import ParCorr
from tigramite.pcmci import PCMCI

random = np.random.default_rng(9)
runs = random.normal(size=(2, 70, 4))
for step in range(2, 70):
    runs[:, step] += [0.8, 0.6, 0, 0.4] * runs[:, step - 1]
    runs[:, step, 1:] += [0.4, -0.4, 0.3] * runs[:, step - [1, 2, 1] * np.ones(3, int), [0, 1, 1]]
runs = runs.round(3)


def fit(**settings):
    found = PCMCI(DataFrame(runs, analysis_mode="multiple"), ParCorr()).run_pcmci(tau_max=3, **settings)
    return {"values": found["val_matrix"], "p": found["p_matrix"]}


given = random.normal(size=80).round(3)
values = (np.sin(2 * given) + 0.4 * random.normal(size=80)).round(3)
process = GaussianProcessRegressor(RBF() + WhiteKernel(), alpha=0).fit(given[:, None], values)
expected = {
    "runs": runs.reshape(2, -1),
    "fixed": fit(pc_alpha=0.2),
    "chosen": fit(pc_alpha=[0.1, 0.2, 0.3, 0.4], max_conds_px=3),
    "limited": fit(pc_alpha=0.3, max_conds_dim=2, max_conds_py=2, max_conds_px=1, max_combinations=3),
    "process": {"given": given, "values": values, "residuals": (values - process.predict(given[:, None])).round(4)},
}
Path(__file__).with_suffix(".json").write_text(json.dumps(expected, default=np.ndarray.tolist) + "\n")
