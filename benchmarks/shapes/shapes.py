"""Masks and surfaces whose axes and radii are known. Points are x, y, z in mm; arrays are [z, y, x]."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import SimpleITK as sitk
from numpy.typing import NDArray
from scipy.spatial import KDTree

Array = NDArray[np.float64]
THICK_SLICES = (0.5, 0.5, 0.8)


@dataclass
class Tube:
    """A ball swept along a dense line."""

    axis: Array
    radii: Array

    def errors(self, points: Array, radii: Array) -> tuple[float, float]:
        """The mean offset and the mean radius error of a line, but for a radius at either end."""
        offsets, nearest = KDTree(self.axis).query(points)
        clear = np.all([np.linalg.norm(points - self.axis[end], axis=1) > self.radii[end] for end in (0, -1)], axis=0)
        clear &= (nearest > 0) & (nearest < len(self.axis) - 1)
        return float(offsets[clear].mean()), float(abs(radii - self.radii[nearest])[clear].mean())


def make_tubes() -> dict[str, Tube]:
    t = np.linspace(0, 1, 4000)
    turn = 4 * np.pi * t
    helix = np.c_[24 + 14 * np.cos(turn), 24 + 14 * np.sin(turn), 8 + 50 * t]
    wave = np.c_[6 + 50 * t, 12 + 5 * np.sin(turn / 2), 6 + 20 * t]
    slant = np.c_[6 + 30 * t, 6 + 11 * t, 6 + 34 * t]
    return {
        "Helix, radius 3.5 to 1.2": Tube(helix, 3.5 - 2.3 * t),
        "Thin wave, radius 1": Tube(wave, np.ones_like(t)),
        "Narrowing, radius 3 to 1.2": Tube(slant, 3 - 1.8 * np.exp(-(((t - 0.5) / 0.15) ** 2))),
    }


def grow_tree(generations: int, radius: float) -> list[Tube]:
    """A seeded tree of bent tubes, each of which forks in two thinner ones."""
    random, tubes = np.random.default_rng(2), []
    ends = [(np.zeros(3), np.array([0.0, 0.0, -1.0]), np.array([1.0, 0.0, 0.0]), radius)]
    for _ in range(generations):
        following = []
        for start, heading, side, size in ends:
            t = np.linspace(0, 1, 200)[:, None]
            bend = np.cross(heading, random.normal(0, 0.12, 3))
            tubes.append(Tube(start + 9 * size * (t * heading + t * t * bend), np.full(len(t), size)))
            for sense in (-1, 1):
                turned = heading + 2 * bend + sense * random.uniform(0.5, 0.8) * side
                turned /= np.linalg.norm(turned)
                across = np.cross(turned, side) + 0.5 * side
                following.append(
                    (tubes[-1].axis[-1], turned, across / np.linalg.norm(across), size * random.uniform(0.7, 0.8))
                )
        ends = following
    return tubes


def draw(tubes: list[Tube], spacing: tuple[float, float, float] = THICK_SLICES, margin: float = 2) -> sitk.Image:
    """The voxels whose centres lie in a tube."""
    step = np.array(spacing)
    origin = np.min([tube.axis.min(0) - tube.radii.max() for tube in tubes], axis=0) - margin
    highest = np.max([tube.axis.max(0) + tube.radii.max() for tube in tubes], axis=0) + margin
    mask = np.zeros(np.ceil((highest - origin) / step).astype(int)[::-1] + 1, np.uint8)
    for tube in tubes:
        reach = tube.radii.max()
        first = np.floor((tube.axis.min(0) - reach - origin) / step).astype(int)
        last = np.ceil((tube.axis.max(0) + reach - origin) / step).astype(int)
        voxels = np.indices(last - first + 1).reshape(3, -1).T + first
        away, nearest = KDTree(tube.axis).query(voxels * step + origin, distance_upper_bound=reach)
        mask[tuple(voxels[away <= np.append(tube.radii, 0)[nearest]].T[::-1])] = 1
    image = sitk.GetImageFromArray(mask)
    image.SetSpacing(spacing)
    image.SetOrigin(origin.tolist())
    return image


def read_lines(file: Path) -> list[Array]:
    """The lines of a CSV file, each as rows of x, y, z and radius."""
    table = np.genfromtxt(file, delimiter=",", names=True)
    rows = np.transpose([table[column] for column in ("x", "y", "z", "radius")])
    return [rows[table["path"] == path] for path in np.unique(table["path"])]
