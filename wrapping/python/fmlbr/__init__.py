"""Anisotropic fast marching, minimal paths, and vessel centerlines, radii and masks.

An image is an itk or SimpleITK image, a NumPy array, an `Image` or a file name. As in ITK, arrays are indexed
[z, y, x], while points, spacings and tensor components are in the order x, y, z. Points are physical (LPS).
"""

from ._images import Image
from ._jobs import PathFinder, Tracer, centerlines, distance, metric, path, segment, straighten, trace
from ._lines import Doubt, Junction, Line, Narrowing, Sections
from ._messages import InputError
from ._native import version as __version__
from ._options import FieldOptions, ShapeOptions, StraightenOptions, VesselOptions
from ._results import Lines, Tree

__all__ = [
    "Doubt",
    "FieldOptions",
    "Image",
    "InputError",
    "Junction",
    "Line",
    "Lines",
    "Narrowing",
    "PathFinder",
    "Sections",
    "ShapeOptions",
    "StraightenOptions",
    "Tracer",
    "Tree",
    "VesselOptions",
    "__version__",
    "centerlines",
    "distance",
    "metric",
    "path",
    "segment",
    "straighten",
    "trace",
]
