"""Small images with known answers, and readers that are not ours."""

import numpy as np
import SimpleITK as sitk
from scipy.spatial.transform import Rotation
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

OBLIQUE = Rotation.from_euler("zyx", [25, -15, 40], degrees=True).as_matrix()
UNREACHED = np.finfo(np.float32).max / 2


def write(name, array, spacing=None, origin=None, direction=None, vector=False, compress=False):
    image = sitk.GetImageFromArray(array, isVector=vector)
    if spacing is not None:
        image.SetSpacing(spacing)
    if origin is not None:
        image.SetOrigin(origin)
    if direction is not None:
        image.SetDirection(np.ravel(direction).astype(float).tolist())
    sitk.WriteImage(image, str(name), compress)
    return image


def read(name):
    return sitk.GetArrayFromImage(sitk.ReadImage(str(name)))


def geometry(image):
    return np.r_[image.GetSize(), image.GetSpacing(), image.GetOrigin(), image.GetDirection()]


def speeds(shape, dtype=np.float32):
    """Random whole numbers, which every pixel type holds, so that any misplaced pixel changes the distances."""
    return np.random.default_rng(1).integers(20, 120, shape).astype(dtype)


def read_csv(name):
    return np.atleast_1d(np.genfromtxt(name, delimiter=",", names=True))


def positions(table):
    return np.column_stack([table[axis] for axis in "xyz" if axis in table.dtype.names])


def length(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def text(point):
    return ",".join(repr(float(value)) for value in point)


def read_vtp(name):
    reader = vtkXMLPolyDataReader()
    errors = []
    reader.AddObserver("ErrorEvent", lambda *_: errors.append(name))
    reader.SetFileName(str(name))
    reader.Update()
    assert not errors
    return reader.GetOutput()


def vertices(data):
    return vtk_to_numpy(data.GetPoints().GetData())


def tubes(shape, segments, spacing=None, noise=4.0):
    """Bright tubes of 200 on 40, each (start, end, radius) in physical units from the first pixel."""
    spacing = spacing or [1.0] * len(shape)
    grid = np.stack(np.indices(shape)[::-1], axis=-1) * spacing
    depth = np.full(shape, -np.inf)
    for start, end, radius in segments:
        step = np.subtract(end, start)
        along = np.clip((grid - start) @ step / (step @ step), 0, 1)
        depth = np.maximum(depth, radius - np.linalg.norm(grid - start - along[..., None] * step, axis=-1))
    filled = np.clip(depth / min(spacing) + 0.5, 0, 1)
    return (40 + 160 * filled + np.random.default_rng(2).normal(0, noise, shape)).astype(np.float32)


FORK_2D = [((8, 40), (50, 40), 4), ((50, 40), (100, 14), 3), ((50, 40), (100, 68), 3)]
FORK_3D = [((5, 20, 12), (26, 20, 12), 3), ((26, 20, 12), (50, 7, 7), 2), ((26, 20, 12), (50, 33, 17), 2)]
