"""Months, quarters and other periods, which files store as counts, as the dates they start on."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

PERIODS = "The periods in {} were read as the dates on which they start."

_A_YEAR = {"h": 2, "q": 4, "m": 12, "w": 52}
# The names that pandas gave the frequencies of periods before its version 2.2.
_OLD_FREQUENCIES = {"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}


def stata_starts(periods: np.ndarray, unit: str) -> np.ndarray:
    """Convert Stata's "h", "q", "m" or "w" since 1960. Its weeks start afresh each year."""
    years, within = np.divmod(np.floor(periods), _A_YEAR[unit])
    january = np.datetime64("1960-01") + (12 * years).astype("m8[M]")
    step, length = ("m8[D]", 7) if unit == "w" else ("m8[M]", 12 // _A_YEAR[unit])
    return (january + (within * length).astype(step)).astype("M8[s]")


def pandas_starts(ordinals: pa.ChunkedArray, frequency: str) -> pa.Array:
    """Convert pandas' periods, which are counted from 1970."""
    frequency = re.sub(r"(?<![A-Za-z-])[AHTSLUN]\b", lambda m: _OLD_FREQUENCIES[m[0]], frequency)
    counts = ordinals.fill_null(pd.NaT.value).to_numpy()
    return pa.array(pd.PeriodIndex.from_ordinals(counts, freq=frequency).to_timestamp())
