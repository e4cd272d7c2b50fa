"""Turns the arguments of a job into native ones."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._images import COLOURS, SCALARS, TENSORS, load
from ._listener import Listener
from ._messages import InputError
from ._native import Job, Kind
from ._options import get_table, store

Points = NDArray[np.float64]
VECTORS = [(2,)]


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

    def __init__(self, job: Job, image: Any, keywords: Mapping[str, Any], dimension: int = 2) -> None:
        """`dimension`, that of the points, settles the shape of a bare array."""
        given = dict(keywords)
        self.job = job
        self.listener = Listener(given.pop("progress", None))
        self.options = _native.Options()
        self.input_files: list[str] = []
        table = get_table(job)
        if unknown := [keyword for keyword in given if keyword not in table]:
            raise TypeError(f"{job.name}() got an unexpected keyword argument {unknown[0]!r}")
        images = {keyword: given.pop(keyword) for keyword in list(given) if table[keyword].kind is Kind.image}
        self.store(given, self.options)

        name, components = ("the field", TENSORS) if "field" in table else ("the image", COLOURS)
        self.input = load(image, name, self.listener, components, dimension, self.options.for_image(job))
        self.grid = self.input.grid
        self.input_files += self.input.native.files
        self.options.first_index = [*self.grid.start, 0, 0, 0][:3]
        for keyword, value in images.items():
            if value is not None:
                reading = self.options.for_image(table[keyword])
                shapes = VECTORS if keyword == "drift" else SCALARS
                other = load(value, f"the {keyword}", self.listener, shapes, reading=reading, is_companion=True)
                self.input.owners += other.owners
                self.input_files += other.native.files
                table[keyword].store(self.options, other.native)
        _native.check_outputs(self.options, job, self.input.native, self.input_files)

    def store(self, keywords: Mapping[str, Any], options: _native.Options) -> None:
        for keyword, value in keywords.items():
            store(get_table(self.job)[keyword], value, options)
            if keyword in ("points", "along") and value is not None:
                self.input_files.append(os.fspath(value))

    def run(self) -> _native.Result:
        return self.finish(_native.run(self.listener, self.job, self.input.native, self.options))

    def finish(self, result: _native.Result) -> _native.Result:
        result.input_files = [os.path.abspath(file) for file in self.input_files]
        if self.options.list_names():
            _native.save(self.listener, result, self.options)
        return result

    def to_kind(self, image: _native.Image) -> Any:
        return self.grid.to_kind(self.grid.to_array(image))
