"""Makes the tutorial's scan: a noisy, blurred artery that forks, with a narrowing. Usage: stenosis.py SCAN MASK"""

import sys

import numpy as np
import SimpleITK
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

INLET, FORK, OUTLETS = (24.0, 20.0, 4.0), (24.0, 20.0, 52.0), [(10.0, 14.0, 80.0), (38.0, 26.0, 80.0)]
SPACING, SIZE = np.array([0.5, 0.5, 0.8]), (96, 80, 106)


def make_axes() -> NDArray[np.float64]:
    """The true centerlines, as rows of x, y, z and radius in mm. The trunk narrows from 3 to 1.5 half-way up."""
    t = np.linspace(0, 1, 1001)[:, None]
    bend = np.sin(np.pi * t) ** 2 * (6, -4, 0)
    trunk = np.hstack([(1 - t) * INLET + t * FORK + bend, 3 - 1.5 * np.exp(-0.5 * ((t - 0.5) / 0.06) ** 2)])
    return np.vstack([trunk, *(np.hstack([(1 - t) * FORK + t * end, 2.4 - 0.4 * t]) for end in OUTLETS)])


def make_images() -> tuple[SimpleITK.Image, SimpleITK.Image]:
    """The scan, in Hounsfield units, and the mask of its artery."""
    axes = make_axes()
    voxels = np.moveaxis(np.indices(SIZE[::-1])[::-1], 0, -1) * SPACING
    offsets, nearest = KDTree(axes[:, :3]).query(voxels, distance_upper_bound=4)
    depth = np.append(axes[:, 3], 0)[nearest] - offsets
    blurred = gaussian_filter(np.clip(0.5 + depth / 0.5, 0, 1), 0.3 / SPACING[::-1])
    scan = 40 + 300 * blurred + np.random.default_rng(1).normal(0, 20, depth.shape)
    images = SimpleITK.GetImageFromArray(scan.astype(np.int16)), SimpleITK.GetImageFromArray((depth > 0).astype("u1"))
    for image in images:
        image.SetSpacing(SPACING.tolist())
    return images


if __name__ == "__main__":
    for image, name in zip(make_images(), sys.argv[1:], strict=True):
        SimpleITK.WriteImage(image, name)
