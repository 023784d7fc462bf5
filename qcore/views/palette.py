"""Colours that read on light and dark, and under the common kinds of colour blindness."""

import itertools

import numpy as np

from qcore.estimators import METHODS

_FOR_METHODS = ("#2b86c5", "#e69f00", "#8a8f98", "#009e73", "#cc79a7", "#56b4e9")
METHOD_COLOURS = dict(zip(METHODS, itertools.cycle(_FOR_METHODS)))
BROKEN = "#e0560b"
POOLED = "#b56ac4"

_RAMP = np.array([(86, 72, 168), (52, 130, 178), (46, 175, 150), (140, 205, 84), (240, 205, 50)])
_DISTINCT = ("#2b86c5", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#c9bd2c", "#8a8f98")


def level_colours(levels: int, ordered: bool = True) -> list[str]:
    """From dark for the lowest level to light for the highest; distinct hues with no order."""
    if not ordered:
        return [_DISTINCT[level % len(_DISTINCT)] for level in range(levels)]
    return ramp_colours(np.linspace(0, 1, levels))


def ramp_colours(heights: np.ndarray) -> list[str]:
    """The colours of ordered levels at any heights, from 0 for the lowest to 1 for the highest."""
    places = heights * (len(_RAMP) - 1)
    channels = [np.interp(places, range(len(_RAMP)), channel) for channel in _RAMP.T]
    return ["#" + bytes(map(round, colour)).hex() for colour in zip(*channels, strict=True)]
