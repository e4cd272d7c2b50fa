"""3D vessel phantoms with known centerlines and radii, and the scores against them.

Lengths count the finest spacing, so they are in voxels. A line is an array of rows (x, y, z, radius).
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy import interpolate, ndimage, spatial

Array = NDArray[np.float64]
STEP = 0.25
BLUR = 0.6


@dataclass
class Phantom:
    """The lines form one tree, whose root is the first point. Strangers are other vessels, not to be traced."""

    size: tuple[int, int, int]
    lines: list[Array]
    strangers: list[Array] = field(default_factory=list)
    noise: float = 0.1
    shading: float = 0.3
    slice_thickness: int = 1
    fading: Callable[[Array], Array] | None = None

    @property
    def spacing(self) -> tuple[float, float, float]:
        return (1.0, 1.0, float(self.slice_thickness))

    def render(self, seed: int) -> NDArray[np.float32]:
        """The image, indexed [z, y, x]: vessels of contrast 1 on a sloping background, blurred, with white noise."""
        depth = np.full(self.size[::-1], -1.0)
        for *center, radius in np.concatenate(self.lines + self.strangers):
            spans = [slice(max(0, int(c - radius - 1)), int(c + radius + 3)) for c in center[::-1]]
            window = depth[tuple(spans)]
            z, y, x = (np.arange(n) + s.start - c for n, s, c in zip(window.shape, spans, center[::-1], strict=True))
            np.maximum(window, radius - np.sqrt(z[:, None, None] ** 2 + y[:, None] ** 2 + x**2), out=window)
        image = np.clip(depth + 0.5, 0, 1)
        x = np.arange(self.size[0], dtype=float)
        if self.fading:
            image *= self.fading(x)
        image = ndimage.gaussian_filter(image, BLUR) + self.shading * x / self.size[0]
        image = ndimage.uniform_filter1d(image, self.slice_thickness, axis=0)[:: self.slice_thickness]
        noisy: Array = image + np.random.default_rng(seed).normal(0, self.noise, image.shape)
        return noisy.astype(np.float32)


def resample(line: Array, step: float = STEP) -> Array:
    arc = np.r_[0, np.cumsum(np.linalg.norm(np.diff(line[:, :3], axis=0), axis=1))]
    at = np.linspace(0, arc[-1], int(arc[-1] / step) + 2)
    return np.stack([np.interp(at, arc, column) for column in line.T], axis=1)


def spline(*knots: tuple[float, float, float, float]) -> Array:
    points = np.array(knots, float)
    arc = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points[:, :3], axis=0), axis=1))]
    at = np.linspace(0, arc[-1], 400)
    places = interpolate.CubicSpline(arc, points[:, :3], bc_type="natural")(at)
    return resample(np.c_[places, np.interp(at, arc, points[:, 3])])


def wave(radius: Callable[[Array], Array]) -> Array:
    x = np.linspace(12, 148, 600)
    return resample(np.c_[x, 32 + 12 * np.sin(x / 19), 24 + 8 * np.cos(x / 27), radius(x)])


def hairpin() -> Array:
    """Radius 2.5, with 3 voxels between the legs."""
    angle = np.linspace(-np.pi / 2, np.pi / 2, 40)
    x, y = np.r_[10, 70 + 4 * np.cos(angle), 10], np.r_[-4, 4 * np.sin(angle), 4]
    return resample(np.c_[x, 20 + 0.9 * y + 0.1 * x, 16.3 + 0.436 * y, np.full(len(x), 2.5)])


def tree(rng: np.random.Generator, size: int = 128) -> list[Array]:
    """Forks four times, from radius 6 to 1.2, with no branch near another."""
    lines = [spline((8, size / 2, size / 2, 6), (22, size / 2 + 2, size / 2, 5.7), (38, size / 2, size / 2 + 2, 5.4))]
    tips = [lines[0]]
    for length in (32, 26, 21, 17):
        parents, tips = tips, []
        for parent in parents:
            start, heading = parent[-1], (parent[-1] - parent[-5])[:3]
            heading /= np.linalg.norm(heading)
            for _ in range(100):
                side = np.cross(heading, rng.normal(size=3))
                side /= np.linalg.norm(side)
                pair = []
                for sign in (1, -1):
                    radius = start[3] * rng.uniform(0.65, 0.8)
                    way = heading + sign * rng.uniform(0.6, 1.0) * side
                    way *= length / np.linalg.norm(way)
                    middle, end = start[:3] + way / 2 + rng.normal(size=3), start[:3] + way
                    pair.append(spline((*start[:3], radius), (*middle, radius), (*end, 0.95 * radius)))
                far = np.concatenate([line[len(line) // 2 :] for line in pair])
                clear = spatial.cKDTree(np.concatenate(lines)[:, :3]).query(far[:, :3])[0].min() > 2 * start[3] + 3
                if clear and far[:, :3].min() > 6 and far[:, :3].max() < size - 6:
                    lines += pair
                    tips += pair
                    break
    return lines


def make_phantoms(seed: int) -> dict[str, Phantom]:
    rng = np.random.default_rng(seed)
    slab, cube = (160, 64, 48), (128, 128, 128)
    taper = wave(lambda x: np.interp(x, (12, 148), (8, 0.7)))
    even = wave(lambda x: np.full(len(x), 3.0))
    touched = spline((10, 24, 20, 3), (50, 26, 22, 3), (90, 24, 20, 3))
    toucher = spline((10, 48, 26, 4), (50, 33, 22, 4), (90, 48, 16, 4))

    def dips(x: Array, width: float) -> Array:
        return np.exp(-(((x - 55) / width) ** 2)) + np.exp(-(((x - 105) / width) ** 2))

    return {
        "taper": Phantom(slab, [taper]),
        "hairpin": Phantom((88, 48, 32), [hairpin()]),
        "stenoses": Phantom(slab, [wave(lambda x: 4 - 2.8 * dips(x, 6))]),
        "faint gaps": Phantom(slab, [even], fading=lambda x: 1 - 0.9 * dips(x, 4)),
        "touching": Phantom((100, 60, 40), [touched], [toucher]),
        "noise": Phantom(slab, [even], noise=0.5),
        "thick slices": Phantom(slab, [wave(lambda x: np.interp(x, (12, 148), (5, 1.5)))], slice_thickness=3),
        "tree": Phantom(cube, tree(rng)),
        "noisy tree": Phantom(cube, tree(rng), noise=0.25),
        "thick-sliced tree": Phantom(cube, tree(rng), slice_thickness=3),
    }


def score_line(truth: list[Array], found: Array) -> tuple[float, float]:
    """The mean offset from the true axis, and the mean error of the radius."""
    points, line = np.concatenate(truth), resample(found)
    offset, nearest = spatial.cKDTree(points[:, :3]).query(line[:, :3])
    return float(offset.mean()), float(np.abs(line[:, 3] - points[nearest, 3]).mean())


def score_tree(truth: list[Array], found: list[Array]) -> dict[str, float]:
    """A point matches within the true radius, or 1.5 voxels. A branch is found if 80% of its points do."""
    if not found:
        return {"branches": len(truth), "found": 0, "false": 0.0, "offset": np.nan, "radius": np.nan}
    points, lines = np.concatenate(truth), np.concatenate([resample(line) for line in found])
    search = spatial.cKDTree(lines[:, :3])
    hits = [np.mean(search.query(line[:, :3])[0] <= np.maximum(line[:, 3], 1.5)) >= 0.8 for line in truth]
    offset, nearest = spatial.cKDTree(points[:, :3]).query(lines[:, :3])
    true = offset <= np.maximum(points[nearest, 3], 1.5)
    return {
        "branches": len(truth),
        "found": int(np.sum(hits)),
        "false": float(1 - true.mean()),
        "offset": float(offset[true].mean()),
        "radius": float(np.abs(lines[:, 3] - points[nearest, 3])[true].mean()),
    }
