"""Array types and the component names that every layer shares."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Codes = NDArray[np.int8]

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
SECTION_FORCES = ("n", "vy", "vz", "t", "my", "mz")
ENDS = ("i", "j")
