"""A line and its measures, and their way to and from the C++. docs/measures.md defines each measure."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from . import _native

Point = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Sections:
    """The cuts through the vessel, normal to its centerline: one for each point. In 2D each size is the width.

    Attributes:
        length: The length along the line so far.
        area: The area of the cut.
        min_diameter: The least distance between two parallel lines that touch its outline.
        max_diameter: The greatest such distance.
        regular: False in a junction and at a tip, where the cut is not that of one whole vessel.
    """

    length: NDArray[np.float64]
    area: NDArray[np.float64]
    min_diameter: NDArray[np.float64]
    max_diameter: NDArray[np.float64]
    regular: NDArray[np.bool_]

    @property
    def width(self) -> NDArray[np.float64]:
        """The name that `max_diameter` has in 2D."""
        return self.max_diameter


@dataclass(frozen=True)
class Narrowing:
    """The tightest place of a line, against the vessel before and after it. In 2D the areas are widths.

    Attributes:
        index: Its place in `Line.points`.
        position: That point.
        length: The length along the line up to it.
        diameter: That of the circle with its area.
        area: The area of its section.
        reference_diameter: The diameter that the vessel would have there if it were sound.
        reference_area: The area of that circle.
        percent_by_diameter: How much of the reference diameter is lost.
        percent_by_area: How much of the reference area is lost.
    """

    index: int
    position: Point
    length: float
    diameter: float
    area: float
    reference_diameter: float
    reference_area: float
    percent_by_diameter: float
    percent_by_area: float


@dataclass(frozen=True)
class Junction:
    """A point where three or more ends of branches meet.

    Attributes:
        position: The point.
        branches: Places in `Tree.branches`. A loop that leaves and returns here is listed twice.
        angles: In degrees, for each pair of `itertools.combinations(branches, 2)`, both pointing away.
        indices: For each branch, the place of the junction in its `Line.points`.
    """

    position: Point
    branches: tuple[int, ...]
    angles: tuple[float, ...]
    indices: tuple[int, ...] = field(repr=False)


@dataclass(frozen=True)
class Doubt:
    """A stretch of a result that may be wrong. If it concerns the whole result, it has only a reason.

    Attributes:
        path: The number of the line.
        start: The first point of the stretch.
        end: Its last point.
        reason: Why, and what to try.
        indices: The places of the stretch in that line's `points`.
    """

    path: int | None
    start: Point | None
    end: Point | None
    reason: str
    indices: range = field(repr=False)


@dataclass(frozen=True, eq=False)
class Line:
    """A minimal path, a centerline, or a branch of a graph. Everything but `distances` is in physical units.

    Attributes:
        points: N x 2 or N x 3, from start to end. Empty if the end cannot be reached; the measures are then NaN.
        distances: For each point, the length in the metric so far.
        radii: For each point, that of the largest circle across the line that fits. Empty for a path through a field.
        length: The length of the line.
        mean_radius: The mean of `radii`, weighted by length.
        tortuosity: The length over the distance between the ends.
        parent: The place in `Tree.branches` of the branch on whose last point this one starts, or None.
        labels: The names of the two ends in a point file, or empty strings.
        label: The value in the label map of the shape that holds the line, or 0.
        label_name: The name of that shape, or an empty string.
        closes_loop: Whether it ends on a point that earlier branches already reach.
        sections: None for a path through a field, as are the measures below.
        curvatures: For each point, the inverse of the radius of the bend.
        mean_curvature: Their mean, weighted by length.
        volume: That of the vessel round the line; in 2D, its area.
        generation: For a branch, the number of junctions between the root and it.
        strahler_order: For a branch, 1 at a tip, and 1 more wherever two of the same order meet.
        narrowing: None also if the line is too short to have one.
    """

    points: NDArray[np.float64] = field(repr=False)
    distances: NDArray[np.float64] = field(repr=False)
    radii: NDArray[np.float64] = field(repr=False)
    length: float
    mean_radius: float
    tortuosity: float
    parent: int | None
    labels: tuple[str, str]
    # These defaults live in the class, and so also serve the lines that release 0.1 pickled.
    label: int = 0
    label_name: str = field(default="", repr=False)
    closes_loop: bool = field(default=False, repr=False)
    sections: Sections | None = field(default=None, repr=False)
    curvatures: NDArray[np.float64] | None = field(default=None, repr=False)
    mean_curvature: float | None = field(default=None, repr=False)
    volume: float | None = field(default=None, repr=False)
    generation: int | None = field(default=None, repr=False)
    strahler_order: int | None = field(default=None, repr=False)
    narrowing: Narrowing | None = field(default=None, repr=False)

    @property
    def reached(self) -> bool:
        """Whether the line has points."""
        return len(self.points) > 0


def get_point(line: Line, index: int) -> Point:
    return tuple(line.points[index].tolist())


def _add_measures(line: Line, measures: _native.BranchMeasures, is_branch: bool) -> Line:
    rows = measures.sections
    if not rows:
        return line
    area, least, most, regular = np.array(rows, float).T.copy()
    lengths = np.r_[0, np.linalg.norm(np.diff(line.points, axis=0), axis=1).cumsum()]
    narrowing = None
    if found := measures.narrowing:
        sizes = (found.diameter, found.area, found.reference_diameter, found.reference_area)
        place = (found.point, get_point(line, found.point), float(lengths[found.point]))
        narrowing = Narrowing(*place, *sizes, found.percent_by_diameter, found.percent_by_area)
    return replace(
        line,
        sections=Sections(lengths, area, least, most, regular != 0),
        curvatures=np.array(measures.curvatures, float),
        mean_curvature=measures.mean_curvature,
        volume=measures.volume,
        generation=measures.generation if is_branch else None,
        strahler_order=measures.strahler_order if is_branch else None,
        narrowing=narrowing,
    )


def read_lines(result: _native.Result) -> tuple[Line, ...]:
    lines = []
    for native, closes_loop in zip(result.lines, result.find_loop_closers(), strict=True):
        points, radii = np.array(native.points, float).reshape(-1, 3), np.array(native.radii, float)
        line = Line(
            points=np.ascontiguousarray(points[:, : result.geometry.count_coordinates()]),
            distances=np.array(native.distances, float),
            radii=radii,
            length=native.length() if len(points) else math.nan,
            mean_radius=native.mean_radius() if len(radii) else math.nan,
            tortuosity=native.tortuosity() if len(points) else math.nan,
            parent=None if native.parent < 0 else native.parent,
            labels=(native.start_label, native.end_label),
            label=native.label,
            label_name=native.label_name,
            closes_loop=closes_loop,
        )
        lines.append(_add_measures(line, native.measures, result.is_graph))
    return tuple(lines)


def read_junction(native: _native.Junction, lines: Sequence[Line]) -> Junction:
    position = get_point(lines[native.branches[0]], native.points[0])
    return Junction(position, tuple(native.branches), tuple(native.angles), tuple(native.points))


def read_doubt(native: _native.Doubt, lines: Sequence[Line]) -> Doubt:
    if native.path < 0:
        return Doubt(None, None, None, native.reason, range(0))
    if not lines[native.path].reached:
        return Doubt(native.path, None, None, native.reason, range(0))
    start, end = (get_point(lines[native.path], index) for index in (native.start, native.end))
    return Doubt(native.path, start, end, native.reason, range(native.start, native.end + 1))


def write_line(line: Line, slice_z: float) -> _native.Line:
    native = _native.Line()
    native.points = [[*point, slice_z][:3] for point in line.points.tolist()]
    native.distances = line.distances.tolist()
    native.radii = line.radii.tolist()
    native.parent = -1 if line.parent is None else line.parent
    native.start_label, native.end_label = line.labels
    native.label, native.label_name = line.label, line.label_name
    if (cuts := line.sections) and line.curvatures is not None:
        measures = native.measures
        measures.sections = np.c_[cuts.area, cuts.min_diameter, cuts.max_diameter, cuts.regular].tolist()
        measures.curvatures = line.curvatures.tolist()
        measures.mean_curvature, measures.volume = line.mean_curvature or 0.0, line.volume or 0.0
        measures.generation, measures.strahler_order = line.generation or 0, line.strahler_order or 1
        if found := line.narrowing:
            sizes = (found.diameter, found.area, found.reference_diameter, found.reference_area)
            measures.narrowing = _native.Narrowing(found.index, *sizes)
    return native


def write_doubt(doubt: Doubt) -> _native.Doubt:
    if doubt.path is None:
        return _native.Doubt(-1, 0, 0, doubt.reason)
    return _native.Doubt(doubt.path, doubt.indices.start, max(doubt.indices.stop - 1, 0), doubt.reason)
