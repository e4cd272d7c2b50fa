"""vmtk takes our centerlines, and splits them into the branches of the true tree."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from vmtk import vmtkbranchextractor, vmtkcenterlinegeometry, vmtksurfacereader
from vtk.util.numpy_support import vtk_to_numpy

FOLDER = Path(os.environ["FMLBR_NEIGHBOUR_FILES"])
AXES = np.array(json.loads((FOLDER / "truth.json").read_text())["axes"])


def run(script, **inputs):
    vars(script).update(inputs, LogOn=0)
    script.Execute()
    return script


def read(name):
    return run(vmtksurfacereader.vmtkSurfaceReader(), InputFileName=str(FOLDER / name)).Surface


def cell_values(lines, name):
    return vtk_to_numpy(lines.GetCellData().GetArray(name))


@pytest.mark.parametrize("job", ["centerlines", "segment"])
def test_the_branch_extractor_finds_each_true_branch_and_junction_once(job):
    lines = read(f"{job}-tips.vtp")
    assert lines.GetNumberOfLines() == (len(AXES) + 1) // 2
    extractor = vmtkbranchextractor.vmtkBranchExtractor()
    split = run(extractor, Centerlines=lines, RadiusArrayName="MaximumInscribedSphereRadius").Centerlines
    groups, blanked = cell_values(split, "GroupIds"), cell_values(split, "Blanking") == 1
    assert len(set(groups[blanked])) == len(AXES) // 2

    branches = {}
    for cell in np.flatnonzero(~blanked):
        points = vtk_to_numpy(split.GetCell(int(cell)).GetPoints().GetData())
        nearest = np.linalg.norm(AXES - points[len(points) // 2], axis=2).min(axis=1).argmin()
        branches.setdefault(groups[cell], set()).add(nearest)
    assert sorted(map(list, branches.values())) == [[branch] for branch in range(len(AXES))]


def test_vmtk_measures_the_lengths_and_tortuosities_that_the_file_holds():
    lines = read("centerlines.vtp")
    ours = {name: cell_values(lines, name).copy() for name in ("Length", "Tortuosity")}
    theirs = run(vmtkcenterlinegeometry.vmtkCenterlineGeometry(), Centerlines=lines).Centerlines
    assert theirs is not lines
    for name, values in ours.items():
        np.testing.assert_allclose(cell_values(theirs, name), values, rtol=1e-3, atol=1e-4)
