"""The command's five jobs, and the two objects that keep a march."""

from __future__ import annotations

import threading
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from . import _native
from ._call import Call, to_points
from ._images import FileName
from ._native import InputError, Job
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
    max_distance: float | None = None,
    return_labels: bool = False,
    labels: FileName | None = None,
    **options: Unpack[FieldOptions],
) -> Any:
    """The distance of each pixel from the nearest source, in an image of tensors or speeds.

    `values` are the distances at the sources, and `points` is a file of further sources. Pixels that are not reached,
    or lie beyond `max_distance`, hold half the type's maximum. The map is of the input's kind: float64 if that is,
    else float32. With `return_labels`, a second image follows, which tells each pixel's nearest source, counted
    from 1, or 0 if there is none. `labels` is a file for that image.
    """
    rows = to_points(sources, "sources")
    call = Call(Job.distance, image, rows, options, {"max_distance": max_distance, "labels": labels})
    assign(call.options, "labels", bool(return_labels or labels))
    landmarks = [*call.to_landmarks(rows, values), *chain(*call.read_points(points))]
    result = call.finish(_native.distance(call.listener, call.input.native, landmarks, call.options))
    distances = call.to_kind(result.image)
    return (distances, call.to_kind(result.labels)) if return_labels else distances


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
