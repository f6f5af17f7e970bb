"""Reads a stored session, times a function of it, and prints the measurement as JSON."""
import json
import resource
import sys
import time
from pathlib import Path

import numpy as np


def report(job):
    folder = Path(sys.argv[1])
    layout = json.loads((folder / "layout.json").read_text())
    trains = np.split(np.fromfile(folder / "spikes.f64"), np.cumsum(layout["counts"])[:-1])
    started, used = time.perf_counter(), time.process_time()
    figure = job(trains, layout)
    seconds, processor = time.perf_counter() - started, time.process_time() - used
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps({"seconds": seconds, "processorSeconds": processor, "megabytes": peak, "figure": float(figure)}))
