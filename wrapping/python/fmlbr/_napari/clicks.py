"""The user's clicks: a layer of points that the pointer adds to and moves, with a history."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .scene import Array, Scene

# In pixels of the screen: how near a press must be to take hold of a click, and how far it may slip and still add one.
GRIP = 9
SLIP = 4


class Clicks:
    def __init__(
        self,
        viewer: Any,
        now: Scene,
        scene: Callable[[], Scene | None],
        is_dark: Callable[[], bool],
        changed: Callable[[], None],
    ) -> None:
        self._viewer, self._get_scene, self._is_dark, self._changed = viewer, scene, is_dark, changed
        size = max(now.shape) / 70
        self.layer = viewer.add_points(
            name=f"{now.layer.name} clicks",
            ndim=now.layer.ndim,
            size=size,
            face_color="orange",
            border_color="black",
            blending="translucent_no_depth",
            **now.get_placement(),
        )
        self._history = [self.layer.data.copy()]
        self.layer.events.data.connect(self._record)
        self.layer.mouse_drag_callbacks.append(self._on_press)
        self.layer.bind_key("Control-Z", lambda layer: self.undo())

    def get_points(self, scene: Scene) -> Array:
        """Those of the scene's frame, physical and in the order given."""
        return scene.to_physical([point for point in self.layer.data if scene.holds(point)])

    def undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
            self._show(self._history[-1])
            self._changed()

    def clear(self) -> None:
        self._show(self.layer.data[:0])
        self._record()

    def _show(self, points: Array) -> None:
        with self.layer.events.data.blocker(self._record):
            self.layer.data = points.copy()
        self.layer.selected_data = set()

    def _record(self) -> None:
        """napari's own tools for points lead here too."""
        if not np.array_equal(self.layer.data, self._history[-1]):
            self._history.append(self.layer.data.copy())
            self._changed()

    def _locate(self, event: Any) -> Array | None:
        """The point under the pointer, or None beside the image or if its layer is gone."""
        scene = self._get_scene()
        if scene is None:
            return None
        point = np.array(scene.layer.world_to_data(event.position))
        if self._viewer.dims.ndisplay == 3 and len(scene.axes) == 3:
            near, far = scene.layer.get_ray_intersections(event.position, event.view_direction, event.dims_displayed)
            if near is None or far is None:
                return None
            point = scene.pick(near, far, self._is_dark())
        point = np.array([at if index is None else index for index, at in zip(scene.frame, point, strict=True)])
        return point if scene.covers(point) else None

    def _find_held(self, event: Any) -> int | None:
        """The click that is drawn under the pointer."""
        shown = list(event.dims_displayed)
        offset = self._viewer.dims.ndim - self.layer.ndim
        hidden = [axis for axis in range(self.layer.ndim) if axis + offset not in shown]
        here = np.array(self.layer.world_to_data(event.position))
        gaps = {}
        for number, point in enumerate(self.layer.data):
            if np.all(np.abs(point - here)[hidden] <= 0.5):
                gap = (np.pad(self.layer.data_to_world(point), (offset, 0)) - event.position)[shown]
                if len(shown) == 3:
                    ray = np.asarray(event.view_direction)[shown]
                    gap -= ray * (gap @ ray)
                gaps[number] = float(np.linalg.norm(gap)) * self._viewer.scene.camera.zoom
        return min((number for number in gaps if gaps[number] <= GRIP), key=gaps.__getitem__, default=None)

    def _on_press(self, layer: Any, event: Any) -> Iterator[None]:
        """A click adds a point and a drag from a point moves it. Any other drag moves the view, as usual."""
        if layer.mode != "pan_zoom" or event.button != 1:
            return
        held, pressed, start = self._find_held(event), self._locate(event), np.array(event.pos)
        has_moved = False
        layer.mouse_pan = held is None
        try:
            yield
            while event.type == "mouse_move":
                has_moved |= bool(np.linalg.norm(event.pos - start) > SLIP)
                if held is not None and has_moved and (point := self._locate(event)) is not None:
                    self._show(np.vstack([layer.data[:held], point, layer.data[held + 1 :]]))
                yield
        finally:
            layer.mouse_pan = True
        if held is None and not has_moved and pressed is not None:
            self._show(np.vstack([layer.data, pressed]))
        self._record()
