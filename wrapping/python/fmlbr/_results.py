"""What the jobs return. All of it pickles, and none of it holds on to the input."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any, overload

from . import _native
from ._images import COLOURS, TENSORS, FileName, Grid, load

# The pickles of release 0.1 look for Line in this module.
from ._lines import Doubt, Junction, Line, get_point, read_doubt, read_junction, read_lines, write_doubt, write_line
from ._listener import Listener
from ._messages import InputError
from ._options import make_outputs


class _Result:
    settings: dict[str, Any]
    """The settings used, whether given or found."""
    doubts: Sequence[Doubt] = ()
    """The stretches that may be wrong. Each was also given as a warning."""
    junctions: Sequence[Junction] = ()
    """Where the branches of a graph meet. Paths have none."""

    def __init__(self, result: _native.Result, grid: Grid) -> None:
        self.settings = dict(result.settings)
        self._lines = read_lines(result)
        self.doubts = tuple(read_doubt(doubt, self._lines) for doubt in result.doubts)
        self.junctions = tuple(read_junction(junction, self._lines) for junction in result.junctions)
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

    @property
    def unit(self) -> str:
        """The unit of all lengths, such as "mm", "um" or "pixel"."""
        geometry = self._grid.geometry
        return str(geometry.get("unit", "mm" if geometry["is_placed"] else "pixel"))

    def table(self) -> list[dict[str, Any]]:
        """The measures of each line, as the rows of the command's `--branches`. `pandas.DataFrame` takes them."""
        return list(json.loads(self._to_native().get_branch_table()))

    def _to_native(self) -> _native.Result:
        result = _native.Result()
        result.job = _native.Job[self._job]
        geometry = self._grid.to_native()
        geometry.unit = self.unit
        result.geometry = geometry
        result.lines = [write_line(line, geometry.origin[2]) for line in self._lines]
        result.is_graph = isinstance(self, Tree)
        result.junctions = [_native.Junction(each.branches, each.indices, each.angles) for each in self.junctions]
        result.doubts = [write_doubt(doubt) for doubt in self.doubts]
        result.settings = list(self.settings.items())
        result.seconds = self._seconds
        result.input_files = self._input_files
        return result

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "mask"}

    def save(
        self,
        *files: FileName,
        surface: FileName | None = None,
        report: FileName | None = None,
        picture: FileName | None = None,
        background: Any = None,
        sections: FileName | None = None,
        branches: FileName | None = None,
        root_to_tip: bool = False,
    ) -> None:
        """Writes files as the command does: each extension picks the lines or the mask.

        The picture shows the lines on `background`, the image that they came from, or else on black.
        """
        tables = {"sections": sections, "branches": branches, "root_to_tip": root_to_tip}
        outputs = make_outputs(files, surface=surface, report=report, picture=picture, **tables)
        result = self._to_native()
        geometry = result.geometry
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
    """The graph of branches that `segment` or `centerlines` found. Despite its name, it may have loops."""

    @property
    def branches(self) -> Sequence[Line]:
        """Each runs from a root or junction to the next junction or a tip, and comes after its parent."""
        return self._lines

    def to_networkx(self) -> Any:
        """The graph as a `networkx.MultiGraph`, which needs that package.

        Its nodes are the roots, junctions and tips, numbered from 0, each with a `position` and a `radius`. Each branch
        is an edge whose key is its number. It holds the columns of `table`, and the `Line` itself as `line`.
        """
        import networkx

        graph = networkx.MultiGraph(unit=self.unit)
        nodes: dict[tuple[float, ...], int] = {}
        for number, (line, row) in enumerate(zip(self._lines, self.table(), strict=True)):
            ends = [nodes.setdefault(get_point(line, index), len(nodes)) for index in (0, -1)]
            for node, index in zip(ends, (0, -1), strict=True):
                if node not in graph:
                    graph.add_node(node, position=get_point(line, index), radius=float(line.radii[index]))
            graph.add_edge(*ends, key=number, line=line, **row)
        return graph

    def __repr__(self) -> str:
        return f"<Tree of {len(self._lines)} branches>"
