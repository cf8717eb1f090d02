"""Independent random streams from one seed, so that a draw in one never shifts another."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    CLIMATE = 1
    GUSTINESS = 2
    GUSTS = 3
    HIDDEN = 4
    CLOUDS = 5
    BOUNCE = 6
    FLEET_FAULTS = 7


def generator(seed: int, stream: Stream, block: int = 0) -> np.random.Generator:
    return np.random.default_rng([seed, stream, block])
