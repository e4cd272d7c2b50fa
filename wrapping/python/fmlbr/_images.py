"""Takes images of each kind apart into pixels and a grid, and puts results together in the same kind."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._listener import Listener
from ._messages import InputError

FileName = str | os.PathLike[str]

# What may follow the axes of the grid in an array's shape.
Components = Sequence[tuple[int, ...]]
SCALARS: Components = [()]
COLOURS: Components = [(), (3,), (4,)]
TENSORS: Components = [(), (3,), (6,), (2, 2), (3, 3)]

UNITS = ("nm", "um", "mm", "cm", "m", "inch", "pixel", "unknown")

GEOMETRY = (
    "stored_axes",
    "size",
    "spacing",
    "origin",
    "direction",
    "time_step",
    "time_origin",
    "is_placed",
    "nifti_header",
    "unit",
    "stated_unit",
)


def spell(file: FileName) -> str:
    """A file's name as the native code takes it."""
    name = os.fspath(file)
    try:
        name.encode()
    except UnicodeEncodeError:
        raise InputError(f"the name {name!a} is not valid UTF-8: rename the file, or use the command") from None
    return name


@dataclass(frozen=True, eq=False)
class Image:
    """An array that knows where it lies. Jobs return one when they are given one, or a file name.

    `array` is indexed [z, y, x] or [y, x], and then by component. `spacing` and `origin` are in the order x, y, z, and
    column i of `direction` is the direction of axis i. They default to zeros and the identity. `unit` is that of the
    spacing and the origin, such as "um" or "pixel"; it defaults to "mm".
    """

    array: NDArray[Any]
    spacing: Sequence[float]
    origin: Sequence[float] | None = None
    direction: ArrayLike | None = None
    unit: str | None = None

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype) if copy else np.asarray(self.array, dtype)


@dataclass
class Grid:
    """Where an input lies, and what kind of image it was. Unlike the native geometry, it pickles."""

    kind: Literal["array", "Image", "itk", "SimpleITK"]
    geometry: dict[str, Any]
    # The index of the first pixel, which only itk images choose.
    start: tuple[int, ...] = ()

    def to_native(self) -> _native.Geometry:
        geometry = _native.Geometry()
        for name, value in self.geometry.items():
            setattr(geometry, name, value)
        return geometry

    def to_array(self, image: _native.Image) -> NDArray[Any]:
        shape = self.geometry["size"][: self.geometry["stored_axes"]][::-1]
        return image.lend().reshape(shape if image.components == 1 else [*shape, image.components])

    def to_kind(self, array: NDArray[Any]) -> Any:
        axes = min(self.geometry["stored_axes"], 3)
        spacing, origin = (tuple(self.geometry[name][:axes]) for name in ("spacing", "origin"))
        image = Image(
            array, spacing, origin, np.array(self.geometry["direction"])[:axes, :axes], self.geometry.get("unit")
        )
        if self.kind == "itk":
            return _to_itk(image, self.start)
        if self.kind == "SimpleITK":
            return _to_simpleitk(image)
        return image if self.kind == "Image" else array


@dataclass
class Input:
    native: _native.Image
    grid: Grid
    # An array view of an itk or SimpleITK image does not keep its pixels alive.
    owners: list[object] = field(default_factory=list)


def load(
    image: Any,
    name: str,
    listener: Listener,
    components: Components = SCALARS,
    dimension: int = 2,
    reading: _native.ReadOptions | None = None,
    is_companion: bool = False,
) -> Input:
    """Shares the pixels if it can. `dimension` settles a shape such as (9, 9, 3), which a bare array leaves open."""
    grid = Grid("Image", {})
    owners: list[object] = []
    reading = reading or _native.ReadOptions()
    if isinstance(image, str | os.PathLike):
        native = _native.read_image(listener, spell(image), reading, is_companion)
    elif _is_instance(image, "SimpleITK", "Image"):
        grid.kind = "SimpleITK"
        native = _borrow(_from_simpleitk(image), name, is_placed=True)
        owners.append(type(image)(image))
    elif type(image).__module__.startswith("itk.itk") and not isinstance(image, np.ndarray):
        grid.kind = "itk"
        image = _update_itk(image, name)
        native = _borrow(_from_itk(image), name, is_placed=True)
        grid.start = tuple(image.GetBufferedRegion().GetIndex())
        owners.append(image)
    elif isinstance(image, Image):
        native = _borrow(image, name, is_placed=True)
    else:
        grid.kind = "array"
        array = _to_pixels(image, name)
        axes = [n for n in (dimension, 2, 3) if array.ndim >= n and array.shape[n:] in components]
        if not axes:
            shapes = " or ".join(str(shape) for shape in components if shape)
            raise InputError(
                f"{name} has the shape {array.shape}, but needs 2 or 3 axes"
                + (f", which {shapes} may follow" if shapes else "")
            )
        native = _borrow(Image(array, [1.0] * axes[0]), name, is_placed=False)
    if not is_companion and not isinstance(image, str | os.PathLike):
        native = _native.apply_read_options(listener, native, reading)
    grid.geometry = {name: getattr(native.geometry, name) for name in GEOMETRY}
    return Input(native, grid, owners)


def _is_instance(image: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(image, getattr(sys.modules[module], name))


def _to_pixels(image: Any, name: str) -> NDArray[Any]:
    """Copies only what is strided, or of a type that the readers lack."""
    if np.ma.is_masked(image):
        raise TypeError(f"{name} is a masked array; pass its data, and mask=~array.mask")
    array = np.asarray(image)
    if array.dtype.kind not in "biuf":
        raise TypeError(
            f"{name} must be an itk or SimpleITK image, a file name or an array of real numbers, "
            f"not {type(image).__name__} of {array.dtype}"
        )
    if array.dtype.kind == "b":
        array = array.view(np.uint8)
    kind, size = array.dtype.kind, array.dtype.itemsize
    return np.require(array, f"{kind}{min(max(size, 4), 8) if kind == 'f' else size}", ["C", "A"])


def _borrow(image: Image, name: str, is_placed: bool) -> _native.Image:
    array = _to_pixels(image.array, name)
    axes = len(image.spacing)
    origin = np.zeros(axes) if image.origin is None else np.asarray(image.origin, float)
    direction = np.eye(axes) if image.direction is None else np.asarray(image.direction, float)
    if axes not in (2, 3):
        raise InputError(f"{name} has {axes} axes, but needs 2 or 3")
    if array.ndim < axes or origin.shape != (axes,) or direction.size != axes**2:
        raise InputError(f"the array, spacing, origin and direction of {name} differ in their number of axes")
    if array.size == 0 or array.shape[axes:] not in [*TENSORS, (1,), (2,), (4,), (9,)]:
        raise InputError(f"{name} has the shape {array.shape}, which is not that of a {axes}D image")
    padded = np.eye(3)
    padded[:axes, :axes] = direction.reshape(axes, axes)
    geometry = _native.Geometry()
    geometry.stored_axes = axes
    geometry.size = [*array.shape[:axes][::-1], 1][:3]
    geometry.spacing = [*map(float, image.spacing), 1.0][:3]
    geometry.origin = [*origin.tolist(), 0.0][:3]
    geometry.direction = padded.tolist()
    geometry.is_placed = is_placed
    if image.unit not in (None, *UNITS):
        raise InputError(f"the unit of {name} is {image.unit!r}, but must be one of {', '.join(UNITS)}")
    geometry.stated_unit = "" if image.unit in (None, "mm", "pixel", "unknown") else str(image.unit)
    geometry.unit = image.unit or ("mm" if is_placed else "pixel")
    return _native.Image.borrow(array, geometry, name)


def _from_simpleitk(image: Any) -> Image:
    array = sys.modules["SimpleITK"].GetArrayViewFromImage(image)
    return Image(array, image.GetSpacing(), image.GetOrigin(), image.GetDirection())


def _to_simpleitk(image: Image) -> Any:
    import SimpleITK

    result = SimpleITK.GetImageFromArray(image.array, isVector=image.array.ndim > len(image.spacing))
    result.SetSpacing(image.spacing)
    result.SetOrigin(image.origin)
    result.SetDirection(np.ravel(image.direction).tolist())  # type: ignore[arg-type]
    return result


def _update_itk(image: Any, name: str) -> Any:
    """Runs the pipeline behind a filter, or behind an output that has no pixels yet."""
    if hasattr(image, "GetOutput"):
        image.UpdateLargestPossibleRegion()
        image = image.GetOutput()
    if not hasattr(image, "GetBufferedRegion"):
        raise TypeError(f"{name} must be an image, not {type(image).__name__}")
    if image.GetBufferedRegion().GetNumberOfPixels() == 0:
        image.Update()
    if image.GetBufferedRegion().GetNumberOfPixels() == 0:
        raise InputError(f"{name} has no pixels")
    return image


def _from_itk(image: Any) -> Image:
    itk = sys.modules["itk"]
    array = np.asarray(itk.array_view_from_image(image))
    origin = image.TransformIndexToPhysicalPoint(image.GetBufferedRegion().GetIndex())
    return Image(array, tuple(image.GetSpacing()), tuple(origin), itk.array_from_matrix(image.GetDirection()))


def _to_itk(image: Image, start: tuple[int, ...]) -> Any:
    import itk

    axes = len(image.spacing)
    components = image.array.shape[axes:]
    if components == (axes * (axes + 1) // 2,):
        result = itk.image_from_array(image.array, ttype=itk.Image[itk.SymmetricSecondRankTensor[itk.F, axes], axes])
    else:
        result = itk.image_from_array(image.array, is_vector=bool(components))
    direction = np.array(image.direction, float)
    result.SetRegions(itk.ImageRegion[axes](start, result.GetBufferedRegion().GetSize()))
    result.SetSpacing(image.spacing)
    result.SetOrigin((image.origin - direction @ np.multiply(image.spacing, start)).tolist())
    result.SetDirection(itk.matrix_from_array(direction))
    return result
