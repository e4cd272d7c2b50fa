"""The types of the keywords that the jobs share, and their way into the C++, whose table defines and checks them."""

import math
import os
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Literal, TypedDict

import numpy as np

from . import _native
from ._images import FileName, spell
from ._listener import Progress
from ._native import Job, Kind

# Values that ask for no limit, as None does.
UNLIMITED = {"threads": 0, "stop_after": 0, "max_distance": math.inf, "max_length": math.inf}


class CommonOptions(TypedDict, total=False):
    index: bool
    ras: bool
    spacing: float | Sequence[float] | Literal["file"] | None
    channel: int | None
    frame: int | None
    mask: Any
    scheme: Literal["lbr", "fm8", "agsi", "maoum"] | None
    order: Literal[1, 2] | None
    threads: int | None
    progress: Progress | None
    output: FileName | Sequence[FileName] | None
    picture: FileName | None
    report: FileName | None


class FieldOptions(CommonOptions, total=False):
    """The options of `distance`, `path` and `PathFinder`. The help of each job says what they mean."""

    field: Literal["metric", "diffusion", "speed"] | None
    tensor_layout: Literal["fsl", "mrtrix", "dipy"] | None
    tensor_frame: Literal["physical", "image"] | None
    invalid: Literal["error", "wall"] | None
    thin_tubes: bool | None
    unsmoothed: bool | None
    drift: Any
    periodic: Literal["x", "y", "z"] | Sequence[Literal["x", "y", "z"]] | None
    turn_cost: float | None


class VesselOptions(CommonOptions, total=False):
    """The options of `metric`, `trace`, `Tracer` and `segment`. The help of each job says what they mean."""

    vessels: Literal["bright", "dark"] | None
    radius: tuple[float, float] | None
    contrast: float | None
    anisotropy: float | None
    gap: float | None
    lifted: bool | None
    turn_cost: float | None
    vesselness: Any
    surface: FileName | None
    sections: FileName | None
    branches: FileName | None
    root_to_tip: bool | None


class ShapeOptions(CommonOptions, total=False):
    """The options of `centerlines`. Its help says what they mean."""

    label: int | Sequence[int] | None
    merge_labels: bool | None
    prune: float | None
    sections: FileName | None
    branches: FileName | None
    root_to_tip: bool | None


class StraightenOptions(TypedDict, total=False):
    """The options of `straighten`. Its help says what they mean."""

    index: bool
    ras: bool
    spacing: float | Sequence[float] | Literal["file"] | None
    channel: int | None
    frame: int | None
    width: float | None
    step: float | None
    threads: int | None
    progress: Progress | None
    output: FileName | Sequence[FileName] | None
    picture: FileName | None
    report: FileName | None


@cache
def get_table(job: Job | None = None) -> Mapping[str, _native.Option]:
    """The options of a job, or of all jobs, by keyword."""
    return {option.keyword: option for option in _native.list_options(job)}


def store(option: _native.Option, value: Any, options: _native.Options) -> None:
    """Hands a value to the C++ as the text that the command would be given."""
    if value is None or (np.isscalar(value) and value == UNLIMITED.get(option.keyword)):
        return
    if option.kind is Kind.switch:
        values: Any = [""] if value else []
    elif option.kind is Kind.once:
        values = [] if isinstance(value, str) and not value else [value]
    else:
        values = [value] if np.isscalar(value) or isinstance(value, os.PathLike) else value
    for each in values:
        if isinstance(each, str | os.PathLike):
            option.store(options, spell(each))
        else:
            option.store(options, (":" if ":" in option.form else ",").join(map(str, np.ravel(each).tolist())))


def make_outputs(files: FileName | Sequence[FileName], **named: Any) -> _native.Options:
    options = _native.Options()
    for keyword, value in {"output": files, **named}.items():
        store(get_table()[keyword], value, options)
    return options
