"""The keyword arguments that the jobs share. They are the command's options, with _ for -."""

import enum
import os
from collections.abc import Sequence
from typing import Any, Literal, TypedDict

from . import _native
from ._images import FileName, spell
from ._listener import Progress
from ._messages import InputError


class CommonOptions(TypedDict, total=False):
    index: bool
    ras: bool
    spacing: float | Sequence[float] | None
    mask: Any
    scheme: Literal["lbr", "fm8", "agsi", "maoum"] | None
    order: Literal[1, 2] | None
    threads: int | None
    progress: Progress | None
    output: FileName | Sequence[FileName] | None
    picture: FileName | None
    report: FileName | None


class FieldOptions(CommonOptions, total=False):
    """The options of `distance`, `path` and `PathFinder`. None stands for the default.

    index: points are pixel indices, which may be fractional.
    ras: points are in RAS, unless their file states its frame. Results stay in LPS.
    spacing: replaces the image's; one value, or one for each of x, y and z.
    mask: an image on the same grid; paths stay where it is not zero.
    scheme, order: default "lbr" and 1.
    threads: default all cores.
    progress: called with a stage's name and the fraction done; an exception from it ends the job.
    output, picture, report: files to write, as with the command.
    field: what the image holds. By default tensors are a metric, and scalars a speed.
    tensor_layout: the order of a NIfTI file's six volumes.
    tensor_frame: the axes of the tensors. By default a file's follow its format, and others are physical.
    invalid: what a tensor that is not finite and positive definite is. Default "error", but "wall" for diffusion.
    thin_tubes: add steps along fast tubes that are thinner than a pixel.
    unsmoothed: for a path, keep the zig-zags of the solver's own steps.
    """

    field: Literal["metric", "diffusion", "speed"] | None
    tensor_layout: Literal["fsl", "mrtrix", "dipy"] | None
    tensor_frame: Literal["physical", "image"] | None
    invalid: Literal["error", "wall"] | None
    thin_tubes: bool | None
    unsmoothed: bool | None


class VesselOptions(CommonOptions, total=False):
    """The options of `metric`, `trace`, `Tracer` and `segment`: those of `FieldOptions` up to `report`, and these.

    vessels: found from the image by default.
    radius: the least and the greatest, in physical units; found from the image and the points by default.
    contrast: how far a main vessel stands out, in grey levels; lower it to find more. Measured by default.
    anisotropy: how many times dearer a step across a vessel is than one along it.
    gap: for `segment`, the longest faint stretch that a branch may cross, in physical units.
    lifted: for `trace`, march over position and radius together.
    vesselness: your own vesselness or probability map, on the same grid.
    surface: a file for the mesh of the vessels' wall.
    """

    vessels: Literal["bright", "dark"] | None
    radius: tuple[float, float] | None
    contrast: float | None
    anisotropy: float | None
    gap: float | None
    lifted: bool | None
    vesselness: Any
    surface: FileName | None


def assign(target: object, name: str, value: Any) -> None:
    """Sets an option of a native object; an enumeration is set by name."""
    default = getattr(target, name)
    if isinstance(default, enum.Enum):
        choices = {member.name: member for member in type(default) if member.name != "default"}
        if value not in choices:
            raise InputError(f"{name} is {value!r}, but must be one of {', '.join(map(repr, choices))}")
        value = choices[value]
    try:
        setattr(target, name, value.tolist() if hasattr(value, "tolist") else value)
    except TypeError:
        raise InputError(f"{name} cannot be {value!r}") from None


def make_outputs(files: FileName | Sequence[FileName], **named: FileName | None) -> _native.Outputs:
    outputs = _native.Outputs()
    outputs.files = [spell(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    for name, file in named.items():
        setattr(outputs, name, "" if file is None else spell(file))
    return outputs
