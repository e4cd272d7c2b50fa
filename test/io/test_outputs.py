"""Centerlines, masks, surfaces, reports and pictures, read back by others' readers."""

import json
import re
from pathlib import Path

import nibabel
import numpy as np
import pytest
from PIL import Image
from samples import FORK_2D, FORK_3D, OBLIQUE, length, positions, read, read_csv, read_vtp, tubes, vertices, write
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkFeatureEdges, vtkMassProperties
from vtkmodules.vtkIOGeometry import vtkOBJReader, vtkSTLReader
from vtkmodules.vtkIOLegacy import vtkPolyDataReader
from vtkmodules.vtkIOPLY import vtkPLYReader

LINES = "-o v.csv -o v.vtp -o v.mrk.json -o v.swc -o v.tre --report r.json"
TRACE = "trace fork.nrrd --index --from 8,20,12 --to 47,8.6,7.6 --to 47,31.4,16.4"


@pytest.fixture
def fork(fmlbr):
    write("fork.nrrd", tubes((24, 40, 56), FORK_3D), (0.5, 0.5, 0.5), (-100, 20, 5), OBLIQUE * [1, -1, 1])


def load(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def test_every_format_holds_the_same_centerlines(fmlbr, fork):
    fmlbr(f"{TRACE} {LINES}")
    table = read_csv("v.csv")
    points = positions(table)

    data = read_vtp("v.vtp")
    np.testing.assert_allclose(vertices(data), points, rtol=1e-8)
    radii = vtk_to_numpy(data.GetPointData().GetArray("MaximumInscribedSphereRadius"))
    np.testing.assert_allclose(radii, table["radius"], rtol=1e-8)
    assert data.GetFieldData().GetAbstractArray("SPACE").GetValue(0) == "LPS"

    markups = load("v.mrk.json")
    assert re.search(r"markups-schema-v1\.\d+\.\d+\.json#?$", markups["@schema"])
    np.testing.assert_allclose(np.loadtxt("v.swc")[:, 2:6], np.c_[points, table["radius"]])
    for number, (curve, branch) in enumerate(zip(markups["markups"], load("r.json")["branches"], strict=True)):
        rows = table[table["path"] == number]
        assert (curve["type"], curve["coordinateSystem"]) == ("Curve", "LPS")
        np.testing.assert_allclose([point["position"] for point in curve["controlPoints"]], positions(rows), rtol=1e-8)
        np.testing.assert_allclose(curve["measurements"][0]["controlPointValues"], rows["radius"], rtol=1e-8)
        assert data.GetCell(number).GetNumberOfPoints() == len(rows)
        assert data.GetCellData().GetArray("Length").GetValue(number) == pytest.approx(branch["length"])
        assert branch["length"] == pytest.approx(length(positions(rows)), rel=1e-5)
        assert branch["tortuosity"] == pytest.approx(branch["length"] / length(positions(rows)[[0, -1]]), rel=1e-5)
        assert branch["min_radius"] == pytest.approx(rows["radius"].min())
        assert branch["mean_radius"] == pytest.approx(rows["radius"].mean(), rel=0.05)


def test_our_centerline_files_read_back_as_points(fmlbr):
    write("flat.nrrd", np.ones((12, 14), np.float32), origin=(-30, 5))
    fmlbr(f"path flat.nrrd --from -29,6 --to -18,15 --to -28,14.5 {LINES}")
    first = read_csv("v.csv")
    for name in ["v.csv", "v.vtp", "v.mrk.json", "v.swc", "v.tre"]:
        fmlbr(f"path flat.nrrd --points {name} -o again.csv")
        again = read_csv("again.csv")
        for number in range(2):
            before, after = (positions(table[table["path"] == number]) for table in (first, again))
            np.testing.assert_allclose(after[[0, -1]], before[[0, -1]], err_msg=name)
            assert length(after) == pytest.approx(length(before), rel=0.05)


@pytest.mark.parametrize("job", ["path", "trace"])
def test_a_start_that_is_the_end_gives_valid_files(fmlbr, job):
    write("fork.nrrd", tubes((80, 110), FORK_2D))
    fmlbr(f"{job} fork.nrrd --from 20,40 --to 20,40 {LINES} --picture p.png")
    np.testing.assert_array_equal(vertices(read_vtp("v.vtp")), [(20, 40, 0)] * 2)
    assert len(load("v.mrk.json")["markups"][0]["controlPoints"]) == 2
    assert load("r.json")["branches"][0]["length"] == 0


def test_labels_stay_text(fmlbr):
    write("flat.nrrd", np.ones((9, 9), np.float32))
    Path("points.csv").write_text('label,x,y\n007,1,1\n"=1+1, <é> & ""x""",7,7\n', encoding="cp1252")
    fmlbr(f"path flat.nrrd --points points.csv {LINES}")
    controls = load("v.mrk.json")["markups"][0]["controlPoints"]
    assert (controls[0]["label"], controls[-1]["label"]) == ("007", '=1+1, <é> & "x"')
    name = read_vtp("v.vtp").GetCellData().GetAbstractArray("Name").GetValue(0)
    assert name == load("r.json")["branches"][0]["name"] == '007 to =1+1, <é> & "x"'


def test_a_tree_has_one_root_and_one_fork_in_swc_and_in_the_report(fmlbr, fork):
    fmlbr(f"segment fork.nrrd --index --from 6,20,12 {LINES} -o mask.nii.gz")
    ids, parents = np.loadtxt("v.swc")[:, [0, 6]].astype(int).T
    np.testing.assert_array_equal(ids, np.arange(len(ids)) + 1)
    assert (parents < ids).all()
    assert (parents == -1).sum() == 1
    assert (np.bincount(parents[1:]) > 1).sum() == 1
    assert [branch["parent"] for branch in load("r.json")["branches"]] == [-1, 0, 0]
    mask = np.asarray(nibabel.load("mask.nii.gz").dataobj).T
    truth = tubes((24, 40, 56), FORK_3D, noise=0) > 120
    assert 2 * (truth & (mask == 1)).sum() / (truth.sum() + mask.sum()) > 0.85


def test_the_surface_is_closed_and_holds_the_mask_in_every_format(fmlbr, fork):
    readers = {
        "vtp": None,
        "vtk": vtkPolyDataReader(),
        "stl": vtkSTLReader(),
        "ply": vtkPLYReader(),
        "obj": vtkOBJReader(),
    }
    for extension, reader in readers.items():
        fmlbr(f"{TRACE} -o mask.nrrd --surface s.{extension}")
        if reader:
            reader.SetFileName(f"s.{extension}")
            reader.Update()
        surface = reader.GetOutput() if reader else read_vtp("s.vtp")
        edges = vtkFeatureEdges()
        edges.SetInputData(surface)
        edges.FeatureEdgesOff()
        edges.Update()
        assert edges.GetOutput().GetNumberOfCells() == 0
        mass = vtkMassProperties()
        mass.SetInputData(surface)
        assert mass.GetVolume() == pytest.approx(read("mask.nrrd").sum() * 0.5**3, rel=0.1)


def test_a_2d_picture_shows_the_line_where_it_is(fmlbr):
    write("fork.png", tubes((80, 500), FORK_2D).astype(np.uint8))
    fmlbr("trace fork.png --from 12,40 --to 95,17 --picture p.png -o v.csv -o mask.png")
    picture = np.array(Image.open("p.png")).astype(int)
    assert picture.shape == (80, 500, 3)
    red = np.argwhere(picture[..., 0] > picture[..., 1] + 60)[:, ::-1]
    assert len(red) > 60
    assert np.linalg.norm(red[:, None] - positions(read_csv("v.csv")), axis=2).min(axis=1).max() < 3
    assert set(np.unique(Image.open("mask.png"))) == {0, 255}


@pytest.mark.parametrize(
    "call",
    [
        TRACE,
        "segment fork.nrrd",
        "distance fork.nrrd --index --from 8,20,12",
        TRACE.replace("trace", "path"),
        "metric fork.nrrd",
    ],
)
def test_a_3d_picture_has_three_views(fmlbr, fork, call):
    fmlbr(f"{call} --picture p.png")
    picture = np.array(Image.open("p.png")).astype(int)
    backdrop = 40
    is_drawn = (picture != backdrop).any(axis=(0, 2))
    assert np.count_nonzero(np.diff(is_drawn)) == 4
    assert (np.ptp(picture, axis=2) > 100).any() != call.startswith("metric")


def test_real_point_files_are_read_as_lps(fmlbr, data):
    write("space.nrrd", np.ones((9, 9, 9), np.float32), (40, 40, 40), (-160, -160, -160))
    for first, second in [
        ("slicer/ACPC.fcsv", "slicer/ACPC.mrk.json"),
        ("slicer/slicer3.fcsv", "slicer/midsag.mrk.json"),
        ("afids/tpl-MNI152NLin2009cAsym_afids.fcsv", "afids/tpl-MNI152NLin2009cAsym_afids.json"),
    ]:
        fmlbr("path space.nrrd -o first.csv --points", data / "points" / first)
        fmlbr("path space.nrrd -o second.csv --points", data / "points" / second)
        assert Path("first.csv").read_text() == Path("second.csv").read_text()


def test_a_real_path_file_gives_a_path_for_each_line(fmlbr, data):
    folder = data / "itk-minimal-path"
    fmlbr("path -o p.csv --points", folder / "Synthetic-03.path", folder / "Synthetic-03-Speed.mhd")
    assert set(read_csv("p.csv")["path"]) == {0, 1, 2, 3}
