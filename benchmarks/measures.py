"""How exact sections, narrowings and angles are, on generated vessels. It prints the tables of docs/measures.md."""

import itertools
from collections.abc import Callable
from typing import Any

import fmlbr
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
SPACING = np.array([0.5, 0.5, 0.8])
BEND, LENGTH, TURNS = 30.0, 50.0, 4


class Scene:
    """A shape in its own frame, turned and shifted at random on a grid of thick slices."""

    def __init__(self, depth: Callable[[Array], Array], landmarks: Array, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.turn = Rotation.random(random_state=seed).as_matrix()
        placed = landmarks @ self.turn.T
        self.origin = placed.min(axis=0) - 8 + self.random.random(3)
        size = ((placed.max(axis=0) + 8 - self.origin) / SPACING).astype(int)
        self.depth = depth((self.origin + np.moveaxis(np.indices(size[::-1])[::-1], 0, -1) * SPACING) @ self.turn)

    def wrap(self, array: Any) -> fmlbr.Image:
        return fmlbr.Image(array, tuple(SPACING), tuple(self.origin))

    def make_mask(self) -> fmlbr.Image:
        return self.wrap(self.depth > 0)

    def make_scan(self) -> fmlbr.Image:
        """Partial volumes, a blur of 0.3 mm, and noise of a fifteenth of the contrast."""
        blurred = gaussian_filter(np.clip(0.5 + self.depth / SPACING.mean(), 0, 1), 0.3 / SPACING[::-1])
        return self.wrap(300 * blurred + self.random.normal(0, 20, blurred.shape))


def get_abscissa(points: Array) -> Array:
    return np.asarray(BEND * np.arctan2(points[..., 1], points[..., 0]))


def measure_narrowing(radius: float, sigma: float, seed: int, job: str) -> list[float]:
    """An arc whose section shrinks to an ellipse of 0.8 by 0.5 of its radius."""

    def get_axes(along: Array) -> tuple[Array, Array]:
        dip = np.exp(-0.5 * (along / sigma) ** 2)
        return radius * (1 - 0.2 * dip), radius * (1 - 0.5 * dip)

    def get_depth(points: Array) -> Array:
        along = get_abscissa(points)
        wide, high = get_axes(along)
        u, v = np.hypot(points[..., 0], points[..., 1]) - BEND, points[..., 2] + 1e-9
        level = np.hypot(u / wide, v / high)
        return np.minimum((1 - level) * level / np.hypot(u / wide**2, v / high**2), LENGTH / 2 + 4 - abs(along))

    angles = np.linspace(-LENGTH / 2, LENGTH / 2, 9) / BEND
    axis = BEND * np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    scene = Scene(get_depth, axis, seed)
    ends = axis[[0, -1]] @ scene.turn.T
    (line,) = fmlbr.trace(scene.make_scan(), *ends) if job == "trace" else fmlbr.centerlines(scene.make_mask(), *ends)
    assert line.sections and line.narrowing
    regular = line.sections.regular
    wide, high = get_axes(get_abscissa(line.points[regular] @ scene.turn))
    area = 100 * abs(line.sections.area[regular] / (np.pi * wide * high) - 1)
    diameter = abs(
        np.r_[line.sections.min_diameter[regular] - 2 * high, line.sections.max_diameter[regular] - 2 * wide]
    )
    return [area.mean(), area.max(), diameter.mean(), diameter.max(), abs(line.narrowing.percent_by_area - 60)]


def measure_fork(angles: tuple[float, float], radii: tuple[float, float, float], seed: int, job: str) -> list[float]:
    """Three straight branches, of which the daughters leave the parent's course by `angles`."""
    turns = np.radians([180, angles[0], -angles[1]])
    directions = np.c_[np.cos(turns), np.sin(turns), 0 * turns]

    def get_depth(points: Array) -> Array:
        nearest = (np.clip(points @ direction, 0, 30)[..., None] * direction for direction in directions)
        return np.max([r - np.linalg.norm(points - on, axis=-1) for r, on in zip(radii, nearest, strict=True)], axis=0)

    scene = Scene(get_depth, 30 * directions, seed)
    root = 28 * directions[0] @ scene.turn.T
    tree = fmlbr.segment(scene.make_scan(), root) if job == "segment" else fmlbr.centerlines(scene.make_mask(), root)
    junction = min(tree.junctions, key=lambda each: float(np.linalg.norm(each.position)))
    middles = [tree.branches[number].points.mean(axis=0) @ scene.turn for number in junction.branches]
    truths = [directions[np.argmax(directions @ middle)] for middle in middles]
    pairs = zip(junction.angles, itertools.combinations(truths, 2), strict=True)
    return [abs(angle - np.degrees(np.arccos(np.clip(a @ b, -1, 1)))) for angle, (a, b) in pairs]


def report(mask_or_scan: str, path_job: str, graph_job: str) -> None:
    for radius in (2, 3, 4):
        cases = itertools.product((2, 4), range(TURNS))
        rows = np.array([measure_narrowing(radius, sigma, seed, path_job) for sigma, seed in cases])
        mean, worst = rows.mean(axis=0), rows.max(axis=0)
        cells = f"{mean[0]:.1f}%, {mean[1]:.1f}%, {worst[1]:.1f}% | {mean[2]:.2f}, {mean[3]:.2f}, {worst[3]:.2f} mm"
        print(f"| {mask_or_scan} | {2 * radius} mm | {cells} | {mean[4]:.1f}, {worst[4]:.1f} |", flush=True)
    forks = [((20, 20), (3, 2.4, 2.4)), ((35, 50), (3, 2.5, 2)), ((0, 90), (3, 3, 1.5)), ((10, 45), (2, 1.8, 1.2))]
    errors = np.concatenate([measure_fork(*fork, seed, graph_job) for fork in forks for seed in range(TURNS)])
    print(f"{mask_or_scan}: angles are off by {errors.mean():.1f} degrees on average, and {errors.max():.1f} at worst")


if __name__ == "__main__":
    report("Mask", "centerlines", "centerlines")
    report("Scan", "trace", "segment")
