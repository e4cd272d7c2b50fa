"""Opens the medical formats that napari lacks, with their pixel size, unit and place."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .._images import load
from .._listener import Listener
from .._native import Job, Options
from .scene import PLACEMENT, UNITS

Layer = tuple[Any, dict[str, Any], str]


def get_reader(path: str | list[str]) -> Callable[[str], list[Layer]] | None:
    if not isinstance(path, str):
        return None
    # napari has readers of its own for folders of other things.
    return read if not Path(path).is_dir() or any(map(_is_dicom, Path(path).iterdir())) else None


def _is_dicom(file: Path) -> bool:
    if not file.is_file():
        return False
    with file.open("rb") as stream:
        return stream.read(132)[128:] == b"DICM"


def read(path: str) -> list[Layer]:
    """The layer lies along the image's own axes, since napari cannot slice an oblique one. Results are in LPS."""
    loaded = load(path, "the image", Listener(), reading=Options().for_image(Job.trace))
    image = loaded.grid.to_kind(loaded.grid.to_array(loaded.native))
    axes = len(image.spacing)
    settings = {
        "name": Path(path).name,
        "scale": image.spacing[::-1],
        "units": [image.unit if image.unit in UNITS.values() else "pixel"] * axes,
        "metadata": {PLACEMENT: (image.origin, np.asarray(image.direction).tolist())},
    }
    if image.array.ndim == axes:
        return [(image.array, {**settings, "rgb": False}, "image")]
    is_rgb = image.array.dtype == np.uint8 and image.array.shape[-1] in (3, 4)
    return [(image.array, {**settings, **({"rgb": True} if is_rgb else {"channel_axis": -1})}, "image")]
