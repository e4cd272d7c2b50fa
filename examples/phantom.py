"""Makes a noisy CT-like volume of an artery that forks. Usage: phantom.py phantom.mha"""

import sys

import numpy as np
import SimpleITK
from numpy.typing import NDArray
from scipy.spatial import KDTree

ROOT, FORK, TIPS = (32.0, 32.0, 5.0), (32.0, 32.0, 40.0), [(12.0, 20.0, 75.0), (52.0, 44.0, 75.0)]
SPACING, SIZE = (0.8, 0.8, 1.0), (80, 80, 80)


def make_axes() -> NDArray[np.float64]:
    """The true centerlines, as rows of x, y, z and radius, in millimetres."""
    t = np.linspace(0, 1, 300)[:, None]
    pieces = [
        (ROOT, FORK, (5, 0, 0), 4.0, 3.2),
        (FORK, TIPS[0], (0, -5, 0), 2.6, 1.6),
        (FORK, TIPS[1], (0, 6, 0), 2.4, 1.3),
    ]
    return np.vstack(
        [
            np.hstack([(1 - t) * start + t * end + np.sin(np.pi * t) ** 2 * bend, (1 - t) * wide + t * narrow])
            for start, end, bend, wide, narrow in pieces
        ]
    )


def make_phantom() -> SimpleITK.Image:
    axes = make_axes()
    voxels = np.moveaxis(np.indices(SIZE[::-1])[::-1], 0, -1) * SPACING
    offsets, nearest = KDTree(axes[:, :3]).query(voxels, distance_upper_bound=6)
    inside = np.clip(0.5 + np.append(axes[:, 3], 0)[nearest] - offsets, 0, 1)
    noise = np.random.default_rng(1).normal(0, 25, inside.shape)
    image = SimpleITK.GetImageFromArray((40 + 300 * inside + noise).astype(np.int16))
    image.SetSpacing(SPACING)
    return image


if __name__ == "__main__":
    SimpleITK.WriteImage(make_phantom(), sys.argv[1])
