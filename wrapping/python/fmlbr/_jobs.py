"""The command's five jobs, and the two objects that keep a march."""

from __future__ import annotations

import threading
from itertools import chain, compress
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from . import _native
from ._call import MAPS, Call, to_points
from ._images import FileName
from ._messages import InputError
from ._native import Job
from ._options import FieldOptions, VesselOptions, assign
from ._results import Lines, Tree

if TYPE_CHECKING:
    from collections.abc import Mapping

    from typing_extensions import Unpack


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

    values: the distances at `sources`.
    points: a file of further sources.
    from_mask: an image with a source at each pixel that is not zero.
    from_values: an image with a source of that value at each pixel that is not NaN.
    max_distance, max_length: stop at this distance, or at the first minimal path of this physical length.
    stop_at, stop_after: stop when these points are reached, or so many of them.
    return_labels, return_lengths, return_directions: after the map come images, in this order, of each pixel's
        nearest source (from 1; 0 if none), the physical length of its minimal path, and that path's direction.
    labels, lengths, directions: files for those images.
    """
    rows = to_points(sources, "sources")
    files = dict(zip(MAPS, (labels, lengths, directions), strict=True))
    returned = list(compress(MAPS, (return_labels, return_lengths, return_directions)))
    own = {"from_mask": from_mask, "from_values": from_values, "max_distance": max_distance, "max_length": max_length}
    call = Call(Job.distance, image, rows, options, {**own, **files, "stop_after": stop_after})
    assign(call.options, "stop_at", call.to_landmarks(to_points(stop_at, "stop_at")))
    for name, file in files.items():
        assign(call.options, name, name in returned or file is not None)
    landmarks = [*call.to_landmarks(rows, values), *chain(*call.read_points(points))]
    result = call.finish(_native.distance(call.listener, call.input.native, landmarks, call.options))
    distances = call.to_kind(result.image)
    return (distances, *(call.to_kind(getattr(result, name)) for name in returned)) if returned else distances


def metric(
    image: Any, *, tensor_frame: Literal["physical", "image"] | None = None, **options: Unpack[VesselOptions]
) -> Any:
    """The metric in which minimal paths follow the image's vessels: float32 tensors, in physical axes.

    `tensor_frame` chooses the axes of the tensors in `output` files.
    """
    call = Call(Job.metric, image, to_points(None, ""), options, {"tensor_frame": tensor_frame})
    return call.to_kind(call.finish(_native.metric(call.listener, call.input.native, call.options)).image)


def segment(
    image: Any, roots: ArrayLike | None = None, *, points: FileName | None = None, **options: Unpack[VesselOptions]
) -> Tree:
    """Grows vessel trees from `roots` and from those in the file `points`. With none, it finds its own."""
    rows = to_points(roots, "roots")
    call = Call(Job.segment, image, rows, options)
    landmarks = [*call.to_landmarks(rows), *chain(*call.read_points(points))]
    return Tree(call.finish(_native.segment(call.listener, call.input.native, landmarks, call.options)), call.grid)


class _March:
    def __init__(
        self, job: Job, image: Any, start: ArrayLike | None, via: ArrayLike | None, options: Mapping[str, Any]
    ) -> None:
        starts = to_points(start, "start")
        self._call = call = Call(job, image, starts, options)
        self._starts = call.to_landmarks(starts)
        self._via = call.to_landmarks(to_points(via, "via"))
        self._tracer = _native.make_tracer(call.listener, call.input.native, call.options)
        self._busy = threading.Lock()

    def _run(self, ends: ArrayLike | None, file: FileName | None = None, with_mask: bool = False) -> Lines:
        call = self._call
        if file is None:
            routes = [_native.Route(self._starts, self._via, call.to_landmarks(to_points(ends, "ends")))]
        elif self._starts or self._via or ends is not None:
            raise InputError("give either a file of points, or start, via and ends")
        else:
            routes = _native.to_routes(call.read_points(file))
        if not self._busy.acquire(blocking=False):
            raise RuntimeError(f"this {type(self).__name__} is already running; give each thread its own")
        try:
            result = self._tracer.trace(call.listener, routes, with_mask or call.outputs.needs_image())
        finally:
            self._busy.release()
        lines = Lines(call.finish(result), call.grid)
        unreached = [str(number) for number, line in enumerate(lines) if not line.reached]
        if unreached:
            call.listener.warn(f"unreachable, so left without points: end {', '.join(unreached)}".encode())
        return lines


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

    def to(self, ends: ArrayLike, *, with_mask: bool = False) -> Lines:
        """What `trace` gives for these ends."""
        return self._run(ends, with_mask=with_mask)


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
    return _March(Job.path, image, start, via, options)._run(ends, points)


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
    return _March(Job.trace, image, start, via, options)._run(ends, points, with_mask)
