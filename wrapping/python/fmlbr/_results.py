"""What the jobs return. All of it pickles, and none of it holds on to the input."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._images import COLOURS, TENSORS, FileName, Grid, load
from ._listener import Listener
from ._messages import InputError
from ._options import make_outputs


@dataclass(frozen=True, eq=False)
class Line:
    """A minimal path, a centerline, or a branch of a tree. Everything but `distances` is in physical units.

    points: N x 2 or N x 3, from start to end; empty if the end cannot be reached, and the measures are then NaN.
    distances: for each point, the length in the metric so far.
    radii: for each point; empty for a path through a field.
    tortuosity: the length over the distance between the ends.
    parent: the place in `Tree.branches` of the branch that this one leaves, or None.
    labels: the names of the two ends in a point file, or empty strings.
    """

    points: NDArray[np.float64] = field(repr=False)
    distances: NDArray[np.float64] = field(repr=False)
    radii: NDArray[np.float64] = field(repr=False)
    length: float
    mean_radius: float
    tortuosity: float
    parent: int | None
    labels: tuple[str, str]

    @property
    def reached(self) -> bool:
        return len(self.points) > 0


def _from_native(line: _native.Line, coordinates: int) -> Line:
    points, radii = np.array(line.points, float).reshape(-1, 3), np.array(line.radii, float)
    return Line(
        points=np.ascontiguousarray(points[:, :coordinates]),
        distances=np.array(line.distances, float),
        radii=radii,
        length=line.length() if len(points) else math.nan,
        mean_radius=line.mean_radius() if len(radii) else math.nan,
        tortuosity=line.tortuosity() if len(points) else math.nan,
        parent=None if line.parent < 0 else line.parent,
        labels=(line.start_label, line.end_label),
    )


def _to_native(line: Line, slice_z: float) -> _native.Line:
    native = _native.Line()
    native.points = [[*point, slice_z][:3] for point in line.points.tolist()]
    native.distances = line.distances.tolist()
    native.radii = line.radii.tolist()
    native.parent = -1 if line.parent is None else line.parent
    native.start_label, native.end_label = line.labels
    return native


class _Result:
    settings: dict[str, Any]
    """The settings used, whether given or found."""

    def __init__(self, result: _native.Result, grid: Grid) -> None:
        self.settings = dict(result.settings)
        self._lines = tuple(_from_native(line, result.geometry.count_coordinates()) for line in result.lines)
        self._job = result.job.name
        self._grid = grid
        self._seconds = result.seconds
        self._input_files = result.input_files
        has_mask = self._job != "path" and not result.image.is_empty()
        self._mask = grid.to_array(result.image) if has_mask else None

    @cached_property
    def mask(self) -> Any:
        """The input's kind of image, with ones in the vessels. None for a path, or a trace without `with_mask`."""
        return None if self._mask is None else self._grid.to_kind(self._mask)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "mask"}

    def save(
        self,
        *files: FileName,
        surface: FileName | None = None,
        report: FileName | None = None,
        picture: FileName | None = None,
        background: Any = None,
    ) -> None:
        """Writes files as the command does: each extension picks the lines or the mask.

        The picture shows the lines on `background`, the image that they came from, or else on black.
        """
        outputs = make_outputs(files, surface=surface, report=report, picture=picture)
        result = _native.Result()
        result.job = _native.Job[self._job]
        result.geometry = geometry = self._grid.to_native()
        result.lines = [_to_native(line, geometry.origin[2]) for line in self._lines]
        result.settings = list(self.settings.items())
        result.seconds = self._seconds
        result.input_files = self._input_files
        if self._mask is not None:
            result.image = _native.Image.borrow(self._mask, geometry, "the mask")
        elif outputs.needs_image():
            cure = "give path the file as output=" if self._job == "path" else "trace with with_mask=True"
            raise InputError(f"these lines come with no image to save: {cure}")
        if background is not None:
            components = TENSORS if self._job == "path" else COLOURS
            shown = load(background, "the background", Listener(), components, min(geometry.stored_axes, 3))
            if shown.native.geometry.size != geometry.size:
                raise InputError("the background differs in size from the image that the lines came from")
            shown.native.geometry = geometry
            result.input = shown.native
            result.input_files = self._input_files + shown.native.files
        _native.save(Listener(), result, outputs)


class Lines(_Result, Sequence[Line]):
    """A `Line` for each end point, in order."""

    @overload
    def __getitem__(self, index: int) -> Line: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Line]: ...
    def __getitem__(self, index: int | slice) -> Line | Sequence[Line]:
        return self._lines[index]

    def __len__(self) -> int:
        return len(self._lines)

    def __repr__(self) -> str:
        return f"Lines({list(self)})"


class Tree(_Result):
    """The vessels that `segment` found."""

    @property
    def branches(self) -> Sequence[Line]:
        """Each runs from a root or junction to the next junction or a tip, and comes after its parent."""
        return self._lines

    def __repr__(self) -> str:
        return f"<Tree of {len(self._lines)} branches>"
