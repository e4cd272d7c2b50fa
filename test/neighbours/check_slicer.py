"""3D Slicer's own readers load our curves, masks and surfaces, and they overlay. Slicer's scene is in RAS."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
import slicer
import vtk
from vtk.util.numpy_support import vtk_to_numpy

FOLDER = Path(os.environ["FMLBR_NEIGHBOUR_FILES"])
TRUTH = json.loads((FOLDER / "truth.json").read_text())
AXES = np.concatenate(TRUTH["axes"]) * (-1, -1, 1)
RADII = np.repeat(TRUTH["radii"], len(TRUTH["axes"][0]))


def depths(points):
    """How far inside the true tree each point is."""
    return np.array([(RADII - np.linalg.norm(AXES - point, axis=1)).max() for point in points])


def load(node, storage, name):
    scene = slicer.vtkMRMLScene()
    scene.AddNode(node)
    scene.AddNode(storage)
    storage.SetFileName(str(FOLDER / name))
    assert storage.ReadData(node), name
    return node


def load_model(name):
    return load(slicer.vtkMRMLModelNode(), slicer.vtkMRMLModelStorageNode(), name).GetPolyData()


def assert_follows_the_tree(points, radii):
    away = np.linalg.norm(points[:, None] - AXES, axis=2)
    assert np.median(away.min(axis=1)) < 0.2
    assert np.quantile(away.min(axis=0), 0.9) < 1
    assert np.median(abs(radii - RADII[away.argmin(axis=1)])) < 0.2


@pytest.mark.parametrize("job", ["centerlines", "segment"])
def test_a_centerline_model_lies_on_the_axes_and_has_the_radius_that_slicervmtk_reads(job):
    model = load_model(f"{job}.vtp")
    assert model.GetNumberOfLines() == len(TRUTH["axes"])
    assert_follows_the_tree(
        vtk_to_numpy(model.GetPoints().GetData()), vtk_to_numpy(model.GetPointData().GetArray("Radius"))
    )


@pytest.mark.parametrize("job", ["centerlines", "segment"])
def test_markup_curves_lie_on_the_axes_and_have_radii(job):
    scene, logic = slicer.vtkMRMLScene(), slicer.vtkSlicerMarkupsLogic()
    logic.SetMRMLScene(scene)
    assert logic.LoadMarkups(str(FOLDER / f"{job}.mrk.json"))
    curves = list(scene.GetNodesByClass("vtkMRMLMarkupsCurveNode"))
    assert len(curves) == len(TRUTH["axes"])
    points = [c.GetNthControlPointPositionVector(i) for c in curves for i in range(c.GetNumberOfControlPoints())]
    radii = [vtk_to_numpy(curve.GetMeasurement("Radius").GetControlPointValues()) for curve in curves]
    assert_follows_the_tree(np.array([list(point) for point in points]), np.concatenate(radii))


@pytest.mark.parametrize("name", ["wall.vtp", "wall.vtk", "wall.stl", "wall.ply", "wall.obj"])
def test_a_surface_lies_on_the_true_wall(name):
    points = vtk_to_numpy(load_model(name).GetPoints().GetData())
    assert len(points) > 1000
    assert np.quantile(abs(depths(points[::5])), 0.9) < 0.4


@pytest.mark.parametrize("name", ["mask.nrrd", "mask.nii.gz", "mask.mha"])
def test_a_mask_fills_the_true_tree_on_the_grid_of_the_scan(name):
    def read(node, file):
        volume, matrix = load(node, slicer.vtkMRMLVolumeArchetypeStorageNode(), file), vtk.vtkMatrix4x4()
        volume.GetIJKToRASMatrix(matrix)
        image = volume.GetImageData()
        array = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(image.GetDimensions()[::-1])
        return array, np.reshape(matrix.GetData(), (4, 4))

    mask, to_ras = read(slicer.vtkMRMLLabelMapVolumeNode(), name)
    np.testing.assert_allclose(to_ras, read(slicer.vtkMRMLScalarVolumeNode(), "scan.nii.gz")[1], atol=1e-4)
    inside = np.argwhere(mask)[::5, ::-1] @ to_ras[:3, :3].T + to_ras[:3, 3]
    assert np.mean(depths(inside) > -0.4) > 0.97
    axes = np.rint((AXES - to_ras[:3, 3]) @ np.linalg.inv(to_ras[:3, :3]).T).astype(int)
    assert mask[tuple(axes.T[::-1])].mean() > 0.97
