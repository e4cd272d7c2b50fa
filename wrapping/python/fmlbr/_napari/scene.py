"""The 2D or 3D image that a layer shows just now, and the way between its coordinates and the package's."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from napari.layers import Labels
from numpy.typing import ArrayLike, NDArray

from .._images import Image

# The key of a layer's metadata under which the reader keeps the file's origin and direction.
PLACEMENT = "fmlbr_placement"
UNITS = {"nanometer": "nm", "micrometer": "um", "millimeter": "mm", "centimeter": "cm", "meter": "m", "inch": "inch"}

# An axis no longer than this is taken to hold channels.
MOST_CHANNELS = 4

Array = NDArray[np.float64]


def get_pixels(layer: Any) -> Any:
    return layer.data[0] if layer.multiscale else layer.data


def guess_depth_axis(layer: Any) -> int | None:
    """The last axis before y and x that is neither time nor channels, by its label or else by its length."""
    labels = [str(label).lower() for label in layer.axis_labels[:-2]]
    if PLACEMENT in layer.metadata and labels:
        # Even a single slice needs its third axis, to lie where its file says.
        return 0
    if "z" in labels:
        return labels.index("z")
    for axis in reversed(range(len(labels))):
        if labels[axis] not in ("t", "time", "frame", "c", "channel") and get_pixels(layer).shape[axis] > MOST_CHANNELS:
            return axis
    return None


@dataclass(frozen=True)
class Scene:
    """Equal scenes are the same pixels in the same place. "Data" coordinates are the layer's own array indices."""

    layer: Any
    # The layer's axes that are z (if any), y and x.
    axes: tuple[int, ...]
    # The index along each of its other axes, and None along those.
    frame: tuple[int | None, ...]
    # Column i is the physical step along x, y or z.
    steps: tuple[tuple[float, ...], ...]
    origin: tuple[float, ...]
    unit: str
    pixels: Any = field(compare=False)

    @classmethod
    def of(cls, layer: Any, viewer: Any, depth_axis: int | None) -> Scene:
        axes = (*([] if depth_axis is None else [depth_axis]), layer.ndim - 2, layer.ndim - 1)
        xyz = list(axes[::-1])
        pixels = get_pixels(layer)
        shown = np.rint(layer.world_to_data(viewer.dims.point)).astype(int)
        frame = tuple(None if i in axes else int(np.clip(shown[i], 0, pixels.shape[i] - 1)) for i in range(layer.ndim))

        corner = np.array(layer.data_to_world(np.zeros(layer.ndim)))
        steps = np.array([layer.data_to_world(step) - corner for step in np.eye(layer.ndim)]).T[np.ix_(xyz, xyz)]
        origin = corner[xyz]
        units = [layer.units[axis] for axis in xyz]
        if all(str(each) in UNITS for each in units):
            factors = np.array([(1 * each).to(units[0]).magnitude for each in units])
            steps, origin, unit = factors[:, None] * steps, factors * origin, UNITS[str(units[0])]
        else:
            unit = "pixel" if np.allclose(np.linalg.norm(steps, axis=0), 1) else "unknown"
        if PLACEMENT in layer.metadata:
            start, direction = (np.array(part) for part in layer.metadata[PLACEMENT])
            if len(start) == len(axes):
                steps, origin = direction @ steps, start + direction @ origin
        return cls(layer, axes, frame, tuple(map(tuple, steps)), tuple(origin), unit, pixels)

    @property
    def is_shape(self) -> bool:
        return isinstance(self.layer, Labels)

    @property
    def is_flat(self) -> bool:
        return len(self.axes) == 2 or 1 in self.shape

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.pixels.shape[axis] for axis in self.axes)

    @property
    def _slices(self) -> tuple[int | slice, ...]:
        return tuple(slice(None) if index is None else index for index in self.frame)

    def load(self) -> Image:
        """This may read from a disk. Labels are copied, since the user may paint them while a job runs."""
        array = (np.array if self.is_shape else np.asarray)(self.pixels[self._slices])
        spacing = np.linalg.norm(self.steps, axis=0)
        return Image(array, spacing.tolist(), self.origin, np.array(self.steps) / spacing, self.unit)

    def holds(self, data: ArrayLike) -> bool:
        """Whether a point is in this frame."""
        return all(index in (None, round(at)) for index, at in zip(self.frame, np.ravel(data), strict=True))

    def covers(self, data: ArrayLike) -> bool:
        point = np.asarray(data)[list(self.axes)]
        return bool(np.all((point >= -0.5) & (point < np.array(self.shape) - 0.5)))

    def to_physical(self, data: ArrayLike) -> Array:
        rows = np.reshape(data, (-1, len(self.frame)))[:, self.axes[::-1]]
        return np.asarray(rows @ np.transpose(self.steps) + self.origin, float)

    def to_data(self, points: Array) -> Array:
        # Results in a plane of constant z leave it out.
        points = np.hstack([points, np.tile(self.origin[points.shape[1] :], (len(points), 1))])
        data = np.tile([float(index or 0) for index in self.frame], (len(points), 1))
        data[:, self.axes[::-1]] = np.linalg.solve(self.steps, (points - self.origin).T).T
        return data

    def embed(self, array: NDArray[Any]) -> NDArray[Any]:
        """An array on this scene's grid as one with all the layer's axes, empty in the other frames."""
        if len(self.axes) == len(self.frame):
            return array
        # The system lends memory only to the pages that are written to.
        whole = np.zeros(self.pixels.shape[: len(self.frame)], array.dtype)
        whole[self._slices] = array
        return whole

    def pick(self, near: Array, far: Array, is_dark: bool) -> Array:
        """On a ray through the volume, the middle of the first label, or of the brightest or darkest stretch."""
        samples = np.linspace(near, far, 2 + 2 * int(np.linalg.norm(far - near)))
        samples = np.clip(samples, 0, np.array(self.pixels.shape[: len(self.frame)]) - 1)
        indices = tuple(np.rint(samples).astype(int).T)
        values = np.asarray(getattr(self.pixels, "vindex", self.pixels)[indices], float)
        values = values.reshape(len(samples), -1).mean(axis=1)
        score = 1.0 * (values != 0) if self.is_shape else np.nan_to_num(-values if is_dark else values)
        peak = int(np.argmax(score))
        outside = np.flatnonzero(score < (score[peak] + np.median(score)) / 2)
        first, last = outside[outside < peak].max(initial=-1), outside[outside > peak].min(initial=len(score))
        return np.asarray(samples[first + 1 : last].mean(axis=0))

    def get_placement(self) -> dict[str, Any]:
        """What makes a new layer lie on this one."""
        return {
            name: getattr(self.layer, name) for name in ("scale", "translate", "rotate", "shear", "affine", "units")
        }

    def place(self, other: Any) -> None:
        """Moves a layer that was made to lie on this one, which has moved since."""
        for name, value in self.get_placement().items():
            now = getattr(other, name)
            if not np.array_equal(getattr(now, "affine_matrix", now), getattr(value, "affine_matrix", value)):
                setattr(other, name, value)
