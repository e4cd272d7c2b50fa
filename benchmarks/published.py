"""The errors that Mirebeau's paper reports, times 100, as (largest, mean)."""

from math import pi
from typing import NamedTuple

SMOOTH_ERRORS = {
    "1": {"lbr": (3.99, 1.13), "fm8": (1.47, 0.53), "agsi": (1.62, 0.51), "maoum": (8.80, 2.33)},
    "1, turned by π/6": {"lbr": (5.52, 1.46), "fm8": (12.5, 3.42), "agsi": (9.45, 2.51), "maoum": (8.56, 2.52)},
    "2": {"lbr": (2.90, 1.03), "fm8": (3.03, 1.30), "agsi": (3.67, 1.40), "maoum": (7.66, 2.3)},
}

# Test 1, averaged over the angle.
SWEEP_ERRORS = {"lbr": (5.16, 1.34), "fm8": (7.64, 2.58), "agsi": (6.86, 1.95), "maoum": (8.57, 2.40)}


class ExponentialRow(NamedTuple):
    # Kappa, theta, phi, and the width of the layer of given values.
    parameters: tuple[float, float, float, int]
    ratio: float
    errors: dict[str, tuple[float, float]]


EXPONENTIAL_ROWS = [
    ExponentialRow((3, pi / 3, pi / 3, 2), 1.73, {"lbr": (40.2, 2.78), "agsi": (60.5, 6.96)}),
    ExponentialRow((3, pi / 3, pi / 6, 2), 1, {"lbr": (17.1, 2.80), "agsi": (18.5, 3.07)}),
    ExponentialRow((3, pi / 3, -pi / 4, 2), 0.59, {"lbr": (37.4, 3.95), "agsi": (13.7, 1.45)}),
    ExponentialRow((10, 3 * pi / 8, 3 * pi / 8, 3), 3.16, {"lbr": (38.4, 3.74), "agsi": (79.5, 9.45)}),
    ExponentialRow((10, 3 * pi / 8, 1.48, 3), 1, {"lbr": (7.44, 1.34), "agsi": (11.4, 2.03)}),
    ExponentialRow((10, 3 * pi / 8, -pi / 4, 3), 0.34, {"lbr": (27.3, 2.92), "agsi": (7.82, 0.83)}),
    ExponentialRow((30, pi / 8, pi / 8, 5), 5.48, {"lbr": (94.3, 3.89), "agsi": (61.0, 6.62)}),
    ExponentialRow((30, pi / 8, 0.57, 5), 1, {"lbr": (4.62, 0.91), "agsi": (12.9, 2.55)}),
    ExponentialRow((30, pi / 8, -pi / 4, 5), 0.20, {"lbr": (29.4, 3.24), "agsi": (4.51, 0.49)}),
]
