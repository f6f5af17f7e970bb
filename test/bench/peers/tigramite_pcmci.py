"""tigramite's PCMCI with partial correlation, on a stored signal: FILE SERIES. Its values and p-values are written beside the file."""
import sys
from pathlib import Path

import numpy as np
from tigramite.data_processing import DataFrame
from tigramite.independence_tests.parcorr import ParCorr
from tigramite.pcmci import PCMCI

from timing import measure

data = np.fromfile(sys.argv[1]).reshape(-1, int(sys.argv[2]))


def job():
    found = PCMCI(DataFrame(data), ParCorr()).run_pcmci(tau_max=5, pc_alpha=0.2)
    np.stack([found["val_matrix"], found["p_matrix"]]).tofile(Path(sys.argv[1]).with_suffix(".found"))
    return 0


measure(job)
