"""Times a band-pass filter of statsmodels. Prints the seconds, and its distance from our cycle."""

import sys
import timeit
from pathlib import Path

import numpy as np
from statsmodels.tsa.filters.bk_filter import bkfilter
from statsmodels.tsa.filters.cf_filter import cffilter

folder: Path = Path(sys.argv[1])
shape: np.ndarray = np.fromfile(folder / "size").astype(int)
series: np.ndarray = np.fromfile(folder / "series").reshape(shape, order="F")
ours: np.ndarray = np.fromfile(folder / "cycle").reshape(shape, order="F")


def cycle() -> np.ndarray:
    return cffilter(series, 6, 32)[0] if sys.argv[2] == "cf" else bkfilter(series, 6, 32, 12)


print(np.median(timeit.repeat(cycle, number=3, repeat=5)) / 3)
print(np.abs(cycle().ravel() - ours[~np.isnan(ours)]).max())
