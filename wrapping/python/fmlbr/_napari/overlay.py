"""Draws a result over its image: the centerlines, and the walls."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._lines import Line
from .scene import Array, Scene
from .work import Found

SOUND, CHOSEN, DOUBTFUL, WALL = (0, 0.9, 0.4, 1), (1, 0.9, 0, 1), (1, 0, 1, 1), (0, 0.8, 1, 1)
MARK = "fmlbr_overlay"


def mark_doubts(found: Found) -> list[Array]:
    """For each point of each line, whether it is in doubt."""
    marks: list[Any] = [np.zeros(len(line.points), bool) for line in found.lines]
    for doubt in found.result.doubts:
        if doubt.path is not None:
            marks[doubt.path][doubt.indices.start : doubt.indices.stop] = True
    return marks


def _to_vectors(scene: Scene, curves: list[Array]) -> Array:
    steps = [np.stack([data[:-1], np.diff(data, axis=0)], axis=1) for data in map(scene.to_data, curves)]
    return np.concatenate([np.empty((0, 2, len(scene.frame))), *steps])


def _find_walls(line: Line) -> list[Array]:
    """The two sides of a line in 2D."""
    tangents = np.gradient(line.points[:, :2], axis=0)
    normals = tangents[:, ::-1] * (1, -1) / np.maximum(np.linalg.norm(tangents, axis=1), np.finfo(float).tiny)[:, None]
    return [line.points[:, :2] + side * line.radii[:, None] * normals for side in (-1, 1)]


class Overlay:
    """Its layers are emptied and used again, never removed: on some drivers, removing layers crashes napari later."""

    def __init__(self, viewer: Any) -> None:
        self._viewer = viewer
        self._layers: dict[tuple[Any, str], Any] = {}

    @staticmethod
    def made(layer: Any) -> bool:
        return MARK in layer.metadata

    def clear(self) -> None:
        self._layers = {key: layer for key, layer in self._layers.items() if layer in self._viewer.layers}
        for (_, role), layer in self._layers.items():
            if role == "lumen":
                layer.visible = False
            elif len(layer.data):
                layer.data = layer.data[:0]

    def show(self, found: Found) -> None:
        scene, lines = found.scene, [line for line in found.lines if line.reached]
        width = max(0.4, max(scene.shape) / 500)
        style = {"vector_style": "line", "blending": "translucent_no_depth", "opacity": 1}
        # Labels show their own walls.
        if len(scene.axes) == 2 and not scene.is_shape:
            walls = _to_vectors(scene, [side for line in lines for side in _find_walls(line)])
            self._put(scene, "walls", "vectors", walls, edge_width=0.6 * width, **style).edge_color = "#00ccff"
        elif not scene.is_shape:
            colours = {None: (0, 0, 0, 0), 1: WALL}
            mask = scene.embed(found.result.mask.array)
            lumen = self._put(scene, "lumen", "labels", mask, colormap=colours, opacity=0.35)
            lumen.visible = True
        self._put(
            scene,
            "centerlines",
            "vectors",
            _to_vectors(scene, [line.points for line in lines]),
            edge_width=width,
            **style,
        )

    def colour(self, found: Found, chosen: int) -> None:
        colours = [np.empty((0, 4))]
        for number, marks in enumerate(mark_doubts(found)):
            plain = CHOSEN if number == chosen and len(found.lines) > 1 else SOUND
            colours.append(np.where(np.logical_or(marks[:-1], marks[1:])[:, None], DOUBTFUL, plain))
        if len(steps := np.concatenate(colours)):
            self._layers[found.scene.layer, "centerlines"].edge_color = steps

    def _put(self, scene: Scene, role: str, kind: str, data: Any, **settings: Any) -> Any:
        layers, layer = self._viewer.layers, self._layers.get((scene.layer, role))
        if layer is not None and layer in layers:
            scene.place(layer)
            layer.data = data
            return layer
        # The layer that takes the clicks stays the active one.
        active = layers.selection.active
        settings |= {"name": f"{scene.layer.name} {role}", "metadata": {MARK: role}, **scene.get_placement()}
        layer = self._layers[scene.layer, role] = getattr(self._viewer, f"add_{kind}")(data, **settings)
        layers.selection.active = active
        return layer
