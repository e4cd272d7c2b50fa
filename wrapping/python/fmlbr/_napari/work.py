"""The plug-in's jobs. They run on the worker's thread, and touch neither the viewer nor Qt."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._images import Image
from .._jobs import Tracer, centerlines, segment, straighten
from .._lines import Line
from .._listener import Progress
from .._results import Lines, Tree
from .scene import Array, Scene

# What can be saved: the name of each filter in the dialog, and the keyword that writes it.
FORMATS = {
    "Centerlines (*.vtp *.csv *.mrk.json *.swc *.tre)": "output",
    "Mask (*.nii.gz *.nii *.nrrd *.mha *.tif *.png)": "output",
    "Surface (*.stl *.ply *.obj *.vtp *.vtk)": "surface",
    "Table of branches (*.csv)": "branches",
    "Table of sections (*.csv)": "sections",
    "Report (*.json)": "report",
    "Picture (*.png)": "picture",
    "Straightened image (*.nii.gz *.nii *.nrrd *.mha)": "straightened",
}


@dataclass
class Found:
    scene: Scene
    image: Image
    channel: int | None
    result: Lines | Tree

    @property
    def lines(self) -> list[Line]:
        return list(self.result.branches if isinstance(self.result, Tree) else self.result)

    def straighten(self, number: int, progress: Progress, file: str | None = None) -> Image:
        image = self.image
        if self.scene.is_shape:
            label = self.lines[number].label
            inside = image.array == label if label else image.array != 0
            image = Image(inside, image.spacing, image.origin, image.direction, image.unit)
        return straighten(image, self.lines[number], channel=self.channel, progress=progress, output=file)  # type: ignore[no-any-return]

    def save(self, file: str, keyword: str, number: int, progress: Progress) -> None:
        if keyword == "straightened":
            self.straighten(number, progress, file)
        elif keyword == "output":
            self.result.save(file)
        else:
            named: dict[str, Any] = {keyword: file}
            self.result.save(**named, background=self.image if keyword == "picture" else None)


class Finder:
    """Keeps its tracer while the scene, the options and the first click stay, so a further click costs one stretch."""

    def __init__(self) -> None:
        self._kept: tuple[Any, Image, Tracer] | None = None
        self._progress: Progress = lambda stage, fraction: None

    def trace(self, scene: Scene, clicks: Array, options: dict[str, Any], progress: Progress) -> Found:
        if scene.is_shape:
            image = scene.load()
            return Found(scene, image, None, centerlines(image, clicks[0], clicks[1:], progress=progress, **options))
        self._progress = progress
        key = (scene, id(scene.pixels), options, clicks[0].tolist())
        if self._kept is None or self._kept[0] != key:
            self._kept = None
            image = scene.load()
            self._kept = key, image, Tracer(image, clicks[0], progress=lambda *news: self._progress(*news), **options)
        _, image, tracer = self._kept
        return Found(scene, image, options["channel"], tracer.to(clicks[-1], via=clicks[1:-1], with_mask=True))

    def forget(self, progress: Progress) -> None:
        self._kept = None

    @staticmethod
    def find_all(scene: Scene, roots: Array, options: dict[str, Any], progress: Progress) -> Found:
        image = scene.load()
        job: Any = centerlines if scene.is_shape else segment
        return Found(scene, image, options.get("channel"), job(image, roots[:1], progress=progress, **options))


def to_view(straight: Image) -> Array:
    """The lengthwise cut through a straightened image as [across, length], from 0 to 1."""
    view = straight.array[:, straight.array.shape[1] // 2].T if len(straight.spacing) == 3 else straight.array
    low, high = np.nanpercentile(view, (0.5, 99.5))
    return np.nan_to_num(np.clip((view - low) / ((high - low) or 1), 0, 1))
