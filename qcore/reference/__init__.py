"""The algorithms of Feelders (2007) as the paper gives them, each able to show its steps.

They are for teaching and for checking. `qcore.estimate` reaches the same tables much faster.
"""

from qcore.reference.mixture import HoffStep, extreme_points, hoff, hoff_steps
from qcore.reference.pooling import PavStep, pav, pav_steps
from qcore.reference.sweeps import DykstraStep, dykstra, dykstra_steps

__all__ = [
    "DykstraStep",
    "HoffStep",
    "PavStep",
    "dykstra",
    "dykstra_steps",
    "extreme_points",
    "hoff",
    "hoff_steps",
    "pav",
    "pav_steps",
]
