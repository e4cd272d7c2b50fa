"""The five tests of Mirebeau's paper, and a swirl in which every voxel is anisotropic."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import fmlbr
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]


@dataclass
class Problem:
    """Tensors on a grid, and the point from which distances are measured."""

    image: fmlbr.Image
    seed: tuple[float, ...]

    def count_pixels(self) -> int:
        return self.image.array[..., 0].size

    def solve(self, **options: Any) -> Array:
        return fmlbr.distance(self.image, [self.seed], **options).array

    def follow(self, end: tuple[float, ...], **options: Any) -> fmlbr.Line:
        return fmlbr.path(self.image, self.seed, [end], **options)[0]


def pack(direction: list[Any], along: Any, across: Any) -> Array:
    """Upper triangles of tensors in which a step costs `along` in the direction, and `across` at right angles."""
    gain = (along**2 - across**2) / np.maximum(sum(part**2 for part in direction), 1e-30)
    pairs = zip(*np.triu_indices(len(direction)), strict=True)
    return np.stack(
        np.broadcast_arrays(*[(i == j) * across**2 + gain * direction[i] * direction[j] for i, j in pairs]), -1
    )


def sample(
    formula: Callable[..., Array], size: tuple[int, ...], origin: tuple[float, ...], spacing: float, dtype: type
) -> fmlbr.Image:
    """Evaluates a formula of x, y and perhaps z, in slabs so that large grids need little more than the result."""
    axes = [start + spacing * np.arange(count) for start, count in zip(origin, size, strict=True)]
    array: Array = np.empty((*size[::-1], len(size) * (len(size) + 1) // 2), dtype)
    for first in range(0, size[-1], 16):
        slab = np.meshgrid(axes[-1][first : first + 16], *axes[-2::-1], indexing="ij", sparse=True)
        array[first : first + 16] = formula(*slab[::-1])
    return fmlbr.Image(array, (spacing,) * len(size), origin)


def on_square(formula: Callable[..., Array], nodes: int, half_side: float, dtype: type) -> Problem:
    return Problem(sample(formula, (nodes, nodes), (-half_side,) * 2, 2 * half_side / (nodes - 1), dtype), (0, 0))


def surface(nodes: int, angle: float = 0.0, dtype: type = np.float64) -> Problem:
    """Test 1: distances on the surface z = 3/4 sin(3 pi x) sin(3 pi y), turned by an angle."""

    def formula(x: Array, y: Array) -> Array:
        c, s = np.cos(angle), np.sin(angle)
        u, v = 3 * np.pi * (c * x + s * y), 3 * np.pi * (c * y - s * x)
        du, dv = 2.25 * np.pi * np.cos(u) * np.sin(v), 2.25 * np.pi * np.sin(u) * np.cos(v)
        return pack([c * du - s * dv, s * du + c * dv], np.sqrt(1 + du**2 + dv**2), 1.0)

    return on_square(formula, nodes, 0.5, dtype)


def seismic(nodes: int, dtype: type = np.float64, anisotropy: float = 4) -> Problem:
    """Test 2: a speed of 0.2 across a sine wave, and more along it."""

    def formula(x: Array, _: Array) -> Array:
        return pack([1.0, np.pi / 2 * np.cos(4 * np.pi * x)], 5 / anisotropy, 5.0)

    return on_square(formula, nodes, 0.5, dtype)


def spiral(nodes: int, dtype: type = np.float64) -> Problem:
    """Test 3: a band of width 0.01 round a spiral, along which steps are 100 times cheaper."""

    def formula(x: Array, y: Array) -> Array:
        omega, radius, angle = 6 * np.pi, np.hypot(x, y), np.arctan2(y, x)
        t = (angle + 2 * np.pi * np.floor((omega * radius - angle) / (2 * np.pi) + 1e-9)) / omega
        inside = (t >= 0) & (t <= 1) & (radius - t <= 0.01 + 1e-9)
        c, s = np.cos(angle), np.sin(angle)
        return pack([c - omega * t * s, s + omega * t * c], np.where(inside, 0.01, 1.0), 1.0)

    return on_square(formula, nodes, 1.0, dtype)


def helix(nodes: int = 201, dtype: type = np.float32) -> Problem:
    """Test 4: a tube of radius 0.01 round a helix, along which steps are 50 times cheaper."""

    def formula(x: Array, y: Array, z: Array) -> Array:
        omega, angle = 2.5 * np.pi, np.arctan2(y, x)
        t = (angle + 2 * np.pi * np.round((omega * z - angle) / (2 * np.pi))) / omega
        inside = np.hypot(np.hypot(x, y) - 1, z - t) <= 0.01
        return pack([-omega * np.sin(angle), omega * np.cos(angle), 1.0], np.where(inside, 0.02, 1.0), 1.0)

    spacing = 2.2 / (nodes - 1)
    size = (nodes, nodes, int(np.ceil(3 / spacing)) + 1)
    return Problem(sample(formula, size, (-1.1, -1.1, 0), spacing, dtype), (0, 0, 0))


def swirl(nodes: int = 160, dtype: type = np.float32, anisotropy: float = 10) -> Problem:
    """A fast direction that turns everywhere."""

    def formula(x: Array, y: Array, z: Array) -> Array:
        a, b = np.sin(x) + 2 * np.cos(y + 0.3) + 0.1, np.sin(z + 0.7) + 0.5 * np.cos(x - y)
        return pack([np.cos(a) * np.cos(b), np.sin(a) * np.cos(b), np.sin(b)], 1 / anisotropy, 1.0)

    return Problem(sample(formula, (nodes,) * 3, (0, 0, 0), 2 * np.pi / nodes, dtype), (np.pi,) * 3)


# The paper's grid of 292 nodes has none at the seed.
SMOOTH_TESTS: dict[str, tuple[Callable[[int], Problem], int]] = {
    "1": (surface, 293),
    "1, turned by π/6": (partial(surface, angle=np.pi / 6), 293),
    "2": (seismic, 193),
}


def compute_reference(make: Callable[[int], Problem], nodes: int, zoom: int) -> Array:
    """The second-order solution on a finer grid, at the nodes of the given one."""
    return make(zoom * (nodes - 1) + 1).solve(order=2)[::zoom, ::zoom]


def measure_errors(distances: Array, reference: Array) -> tuple[float, float]:
    """The largest and the mean error, times 100 as in the paper."""
    errors = 100 * np.abs(distances - reference)
    return float(errors.max()), float(errors.mean())


def solve_exponential(kappa: float, theta: float, phi: float, layer: int, scheme: str) -> tuple[float, float, float]:
    """Test 5, with the exact solution given on the upwind `layer` pixels. Returns K0/K1 and the errors."""
    axis, u = np.array([np.cos(theta), np.sin(theta)]), np.array([np.cos(phi), np.sin(phi)])
    flow = kappa * u + (1 / kappa - kappa) * (axis @ u) * axis
    dual_norm = float(np.sqrt(u @ flow))

    def growth(x: Array, y: Array) -> Array:
        return np.exp(u[0] * x + u[1] * y)

    def formula(x: Array, y: Array) -> Array:
        return pack(list(axis), growth(x, y) * np.sqrt(kappa), growth(x, y) / np.sqrt(kappa))

    problem = on_square(formula, 100, 2.0, np.float64)
    x, y = np.meshgrid(np.linspace(-2, 2, 100), np.linspace(-2, 2, 100))
    exact = growth(x, y) / dual_norm
    depth = np.minimum(2 + np.sign(flow[0]) * x, 2 + np.sign(flow[1]) * y) * 99 / 4
    given = depth < layer - 0.5
    options: dict[str, Any] = {"scheme": scheme, "values": exact[given]}
    distances = fmlbr.distance(problem.image, np.stack([x[given], y[given]], 1), **options).array
    return 1 / dual_norm, *measure_errors(distances, exact)
