"""The command's jobs, and the two objects that keep a march."""

from __future__ import annotations

import inspect
import os
import threading
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._call import Call, to_points
from ._images import GEOMETRY, FileName, Grid
from ._lines import Line
from ._messages import InputError
from ._native import Job
from ._options import FieldOptions, ShapeOptions, StraightenOptions, VesselOptions, get_table
from ._results import Lines, Tree

if TYPE_CHECKING:
    from typing_extensions import Unpack

Function = TypeVar("Function", bound=Callable[..., Any])


def _with_options(function: Function) -> Function:
    """Ends the help of a job with what the table says of each of its options."""
    rows = [
        f"{name}: {row.help}." for name, row in get_table(Job[function.__name__]).items() if name not in ("from", "to")
    ]
    rows.append("progress: Called with a stage's name and the fraction done; an exception from it ends the job.")
    heading = "Options, for which None is the default. An input image may be of any kind, or a file."
    function.__doc__ = "\n\n".join(
        [inspect.cleandoc(function.__doc__ or ""), heading, "\n".join(f"- {row}" for row in rows)]
    )
    return function


@_with_options
def distance(
    image: Any,
    sources: ArrayLike | None = None,
    *,
    values: ArrayLike = 0.0,
    points: FileName | None = None,
    from_mask: Any = None,
    from_values: Any = None,
    max_distance: float | None = None,
    max_length: float | None = None,
    stop_at: ArrayLike | None = None,
    stop_after: int | None = None,
    return_labels: bool = False,
    return_lengths: bool = False,
    return_directions: bool = False,
    labels: FileName | None = None,
    lengths: FileName | None = None,
    directions: FileName | None = None,
    **options: Unpack[FieldOptions],
) -> Any:
    """The distance of each pixel from the nearest source, in an image of tensors or speeds.

    The map is of the input's kind: float64 if that is, else float32. Pixels not reached hold half the type's maximum.

    `values` are the distances at `sources`. With `return_labels`, `return_lengths` or `return_directions`, the map is
    followed by images, in this order, of each pixel's nearest source (from 1; 0 if none), the physical length of its
    minimal path, and that path's direction.
    """
    rows = to_points(sources, "sources")
    if np.shape(values) not in ((), (len(rows),)):
        raise InputError(f"there are {len(rows)} points, but {np.size(values)} values")
    valued = zip(rows.tolist(), np.full(len(rows), values, float).tolist(), strict=True)
    own = {
        "from": [f"{','.join(map(str, point))}={value}" for point, value in valued],
        "points": points,
        "from_mask": from_mask,
        "from_values": from_values,
        "max_distance": max_distance,
        "max_length": max_length,
        "stop_at": to_points(stop_at, "stop_at"),
        "stop_after": stop_after,
        "labels": labels,
        "lengths": lengths,
        "directions": directions,
    }
    call = Call(Job.distance, image, {**options, **own}, rows.shape[1])
    wanted = {"labels": return_labels, "lengths": return_lengths, "directions": return_directions}
    for name, is_wanted in wanted.items():
        setattr(call.options, f"returns_{name}", bool(is_wanted))
    result = call.run()
    others = [call.to_kind(getattr(result, name)) for name, is_wanted in wanted.items() if is_wanted]
    return (call.to_kind(result.image), *others) if others else call.to_kind(result.image)


@_with_options
def metric(
    image: Any, *, tensor_frame: Literal["physical", "image"] | None = None, **options: Unpack[VesselOptions]
) -> Any:
    """The metric in which minimal paths follow the image's vessels: float32 tensors, in physical axes.

    `tensor_frame` chooses the axes of the tensors in `output` files.
    """
    call = Call(Job.metric, image, {**options, "tensor_frame": tensor_frame})
    return call.to_kind(call.run().image)


@_with_options
def segment(
    image: Any, roots: ArrayLike | None = None, *, points: FileName | None = None, **options: Unpack[VesselOptions]
) -> Tree:
    """Grows vessel trees from `roots` and from those in the file `points`. With none, it finds its own."""
    rows = to_points(roots, "roots")
    call = Call(Job.segment, image, {**options, "from": rows, "points": points}, rows.shape[1])
    return Tree(call.run(), call.grid)


@_with_options
def centerlines(
    shape: Any,
    start: ArrayLike | None = None,
    ends: ArrayLike | None = None,
    *,
    points: FileName | None = None,
    **options: Unpack[ShapeOptions],
) -> Any:
    """The centerlines, radii and measures of a mask, a label map, or the file of a surface.

    Without `ends` it returns the whole graph as a `Tree`, and each point of `start` is the root of its part. With
    `ends` it returns `Lines`, with a path from `start` to each.
    """
    starts, goals = to_points(start, "start"), to_points(ends, "ends")
    call = Call(Job.centerlines, shape, {**options, "from": starts, "to": goals, "points": points}, 3)
    return (Lines if len(goals) else Tree)(call.run(), call.grid)


@_with_options
def straighten(
    image: Any,
    along: FileName | Line | Lines | Tree | ArrayLike,
    *,
    path: int | None = None,
    **options: Unpack[StraightenOptions],
) -> Any:
    """The image resampled along a line, in frames that do not twist: float32, of the input's kind.

    `along` is a `Line`, a result or a file of which `path` chooses a line, or a list of points. In 3D the array is
    indexed [length, y, x], and in 2D [across, length]. The line runs through its middle.
    """
    if isinstance(along, str | os.PathLike):
        call = Call(Job.straighten, image, {**options, "along": along, "path": path})
    else:
        lines: Any = along.branches if isinstance(along, Tree) else along if isinstance(along, Lines) else [along]
        if not 0 <= (path or 0) < len(lines):
            raise InputError(f"there is no line {path or 0}: `along` has {len(lines)}")
        line = lines[path or 0]
        points = line.points if isinstance(line, Line) else to_points(line, "along")
        if len(points) == 0:
            raise InputError("the line of `along` has no points")
        # A result's points are physical and in LPS, however its own points were given.
        frame = {"index": False, "ras": False} if isinstance(line, Line) else {}
        call = Call(Job.straighten, image, {**options, **frame}, points.shape[1])
        call.options.set_line(points.tolist(), line.radii.tolist() if isinstance(line, Line) else [])
    straight = call.run().image
    grid = Grid(call.grid.kind, {name: getattr(straight.geometry, name) for name in GEOMETRY})
    grid.start = (0,) * straight.geometry.stored_axes
    return grid.to_kind(grid.to_array(straight))


class _March:
    def __init__(
        self, job: Job, image: Any, start: ArrayLike | None, via: ArrayLike | None, options: Mapping[str, Any]
    ) -> None:
        starts = to_points(start, "start")
        self._call = call = Call(job, image, {**options, "from": starts, "via": to_points(via, "via")}, starts.shape[1])
        self._tracer = _native.make_tracer(call.listener, job, call.input.native, call.options)
        self._busy = threading.Lock()

    def _run(self, ends: ArrayLike | None, with_mask: bool = False, via: ArrayLike | None = None) -> Lines:
        call = self._call
        options = call.options.copy()
        options.returns_image = bool(with_mask)
        call.store({"via": to_points(via, "via"), "to": to_points(ends, "ends")}, options)
        if not self._busy.acquire(blocking=False):
            raise RuntimeError(f"this {type(self).__name__} is already running; give each thread its own")
        try:
            result = self._tracer.trace(call.listener, call.job, options)
        finally:
            self._busy.release()
        return Lines(call.finish(result), call.grid)


class PathFinder(_March):
    """Minimal paths from one start. Each call resumes the march, so an end already passed costs next to nothing.

    It shares the image's memory, which must not change while it is in use.
    """

    def __init__(
        self, image: Any, start: ArrayLike, *, via: ArrayLike | None = None, **options: Unpack[FieldOptions]
    ) -> None:
        super().__init__(Job.path, image, start, via, options)

    def to(self, ends: ArrayLike) -> Lines:
        """What `path` gives for these ends."""
        return self._run(ends)


class Tracer(_March):
    """Centerlines from one start, as `PathFinder` gives paths."""

    def __init__(
        self, image: Any, start: ArrayLike, *, via: ArrayLike | None = None, **options: Unpack[VesselOptions]
    ) -> None:
        super().__init__(Job.trace, image, start, via, options)

    def to(self, ends: ArrayLike, *, via: ArrayLike | None = None, with_mask: bool = False) -> Lines:
        """What `trace` gives for these ends. `via` are further points on the way, for this call only."""
        return self._run(ends, with_mask, via)


@_with_options
def path(
    image: Any,
    start: ArrayLike | None = None,
    ends: ArrayLike | None = None,
    *,
    via: ArrayLike | None = None,
    points: FileName | None = None,
    **options: Unpack[FieldOptions],
) -> Lines:
    """The minimal path from `start` through `via` to each of `ends`, in an image of tensors or speeds.

    Of several starts, the nearest wins. The file `points` can stand in for all three: first, others and last.
    An end that cannot be reached gives a warning and a line without points.
    """
    return _March(Job.path, image, start, via, {**options, "points": points})._run(ends)


@_with_options
def trace(
    image: Any,
    start: ArrayLike | None = None,
    ends: ArrayLike | None = None,
    *,
    via: ArrayLike | None = None,
    points: FileName | None = None,
    with_mask: bool = False,
    **options: Unpack[VesselOptions],
) -> Lines:
    """The centerline and radii of the vessel from `start` through `via` to each of `ends`.

    Points are as for `path`. `with_mask` fills `Lines.mask`.
    """
    return _March(Job.trace, image, start, via, {**options, "points": points})._run(ends, with_mask)
