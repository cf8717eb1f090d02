"""Array types of the plant."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]  # double precision, or single where speed matters
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
