"""Turns the arguments of a job into native ones."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._images import COLOURS, TENSORS, FileName, load, set_spacing, spell
from ._listener import Listener
from ._messages import InputError
from ._native import Job
from ._options import FieldOptions, VesselOptions, assign, make_outputs

Points = NDArray[np.float64]

# The images that can come with a distance map.
MAPS = ("labels", "lengths", "directions")

# The shared options that a job would ignore.
NOT_TAKEN = {
    Job.distance: {"unsmoothed"},
    Job.metric: {"index", "ras", "scheme", "order", "gap", "lifted", "surface"},
    Job.trace: {"gap"},
    Job.segment: {"lifted"},
}


def to_points(points: ArrayLike | None, name: str) -> Points:
    """One point or several, as rows."""
    message = f"{name} must be a point or a list of points, each of 2 or 3 numbers"
    try:
        rows = np.array([] if points is None else list(points), np.float64)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(message) from None
    if rows.size == 0:
        return np.empty((0, 2))
    if rows.ndim > 2 or rows.shape[-1] not in (2, 3):
        raise InputError(message)
    return np.atleast_2d(rows)


class Call:
    """A job's image, options and output files, checked before the long work."""

    def __init__(
        self, job: Job, image: Any, points: Points, options: Mapping[str, Any], own: Mapping[str, Any] | None = None
    ) -> None:
        """`own` holds the options that only this job takes. `points` tell the dimension of a bare array."""
        on_field = job in (Job.distance, Job.path)
        known = (FieldOptions if on_field else VesselOptions).__optional_keys__ - NOT_TAKEN.get(job, set())
        for name in options:
            if name not in known:
                raise TypeError(f"{job.name}() got an unexpected keyword argument {name!r}")
        given = {name: value for name, value in {**options, **(own or {})}.items() if value is not None}

        self.job = job
        self.listener = Listener(given.pop("progress", None))
        self.is_index = bool(given.pop("index", False))
        self.is_ras = bool(given.pop("ras", False))
        if self.is_index and self.is_ras:
            raise InputError("points are either indices or in RAS: leave out index or ras")
        named = {name: given.pop(name, None) for name in (*MAPS, "surface", "picture", "report")}
        self.outputs = make_outputs(given.pop("output", ()), **named)
        if job is Job.metric and "tensor_frame" in given:
            assign(self.outputs, "tensor_frame", given.pop("tensor_frame"))

        name, components = ("the field", TENSORS) if on_field else ("the image", COLOURS)
        spacing = given.pop("spacing", None)
        self.input = load(image, name, self.listener, components, points.shape[1], spacing)
        self.grid = self.input.grid
        self.input_files = list(self.input.native.files)

        self.options: _native.CommonOptions = _native.DistanceOptions() if on_field else _native.VesselOptions()
        for name, value in given.items():
            if name in ("mask", "vesselness", "from_mask", "from_values"):
                other = load(value, f"the {name}", self.listener)
                if other.grid.geometry["size"] == self.grid.geometry["size"]:
                    set_spacing(other.native, spacing)
                self.input.owners += other.owners
                self.input_files += other.native.files
                value = other.native
            assign(self.options, name, value)
        self._check_outputs()

    def to_landmarks(self, points: Points, values: ArrayLike = 0.0) -> list[_native.Landmark]:
        if np.shape(values) not in ((), (len(points),)):
            raise InputError(f"there are {len(points)} points, but {np.size(values)} values")
        landmarks = []
        for point, value in zip(points.tolist(), np.full(len(points), values, float).tolist(), strict=True):
            landmark = _native.Landmark()
            landmark.position = [*point, 0.0][:3]
            landmark.coordinates = len(point)
            landmark.value = value
            landmarks.append(self._apply_frame(landmark))
        return landmarks

    def read_points(self, file: FileName | None) -> list[list[_native.Landmark]]:
        if file is None:
            return []
        lists = _native.read_points(spell(file))
        self.input_files.append(os.path.abspath(file))
        self._check_outputs()
        for landmarks in lists:
            for landmark in landmarks:
                self._apply_frame(landmark)
        return lists

    def finish(self, result: _native.Result) -> _native.Result:
        result.input_files = [os.path.abspath(file) for file in self.input_files]
        if self.outputs.list_names():
            _native.save(self.listener, result, self.outputs)
        return result

    def to_kind(self, image: _native.Image) -> Any:
        return self.grid.to_kind(self.grid.to_array(image))

    def _apply_frame(self, landmark: _native.Landmark) -> _native.Landmark:
        landmark.is_index |= self.is_index
        if landmark.is_index:
            start = [*self.grid.start[: landmark.coordinates], 0, 0, 0][:3]
            landmark.position = np.subtract(landmark.position, start).tolist()
        elif self.is_ras and not landmark.has_stated_frame:
            landmark.position = np.multiply(landmark.position, (-1, -1, 1)).tolist()
        return landmark

    def _check_outputs(self) -> None:
        _native.check_output_names(self.outputs, self.job, self.input_files)
        _native.check_outputs_fit(self.outputs, self.job, self.grid.to_native())
