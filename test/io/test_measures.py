"""Measures, loops and doubts, as each output gives them."""

import csv
import json
import pickle
from dataclasses import replace
from pathlib import Path

import fmlbr as package
import networkx
import numpy as np
import pytest
from PIL import Image
from samples import FORK_2D, FORK_3D, positions, read_csv, read_vtp, tubes, vertices, write
from vtkmodules.util.numpy_support import vtk_to_numpy

CORNERS = [(20, 20, 8), (40, 8, 8), (60, 20, 8), (40, 32, 8)]
# A trunk that parts in two, which join again.
ISLAND = [((5, 20, 8), CORNERS[0], 3), (CORNERS[2], (75, 20, 8), 2.5)]
ISLAND += [(CORNERS[i - 1], CORNERS[i], 2.5) for i in range(4)]


def make_mask(shape, segments):
    return (tubes(shape, segments, noise=0) > 120).astype(np.uint8)


def load(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def get(arrays, name):
    return vtk_to_numpy(arrays.GetArray(name))


def test_the_report_the_tables_and_the_vtp_hold_the_same_measures(fmlbr):
    write("fork.nrrd", make_mask((24, 40, 56), FORK_3D), (0.5, 0.5, 0.5))
    fmlbr("centerlines fork.nrrd --from 3,10,6 -o v.vtp --report r.json --sections s.csv --branches b.csv")
    report, data, sections = load("r.json"), read_vtp("v.vtp"), read_csv("s.csv")
    assert sections.dtype.names == ("path", "x", "y", "z", "length", "area", "min_diameter", "max_diameter")
    np.testing.assert_allclose(positions(sections), vertices(data), rtol=1e-8)
    for column, array in [("length", "Abscissas"), ("area", "SectionArea"), ("min_diameter", "MinimumDiameter")]:
        np.testing.assert_allclose(sections[column], get(data.GetPointData(), array), rtol=1e-8)
    regular = (get(data.GetPointData(), "RegularSection") == 1) & (sections["path"] > 0)
    assert sections["area"][regular].mean() == pytest.approx(np.pi, rel=0.05)
    assert get(data.GetPointData(), "Radius")[regular].mean() == pytest.approx(1, abs=0.1)

    with open("b.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["generation"], row["strahler_order"]) for row in rows] == [("0", "2"), ("1", "1"), ("1", "1")]
    assert (
        report["input"]["unit"] == rows[0]["unit"] == data.GetFieldData().GetAbstractArray("Unit").GetValue(0) == "mm"
    )
    for branch, row, volume in zip(report["branches"], rows, get(data.GetCellData(), "Volume"), strict=True):
        assert float(row["volume"]) == pytest.approx(branch["volume"]) == volume
        assert float(row["narrowing_position_z"]) == pytest.approx(branch["narrowing"]["position"][2])

    (junction,) = report["junctions"]
    assert junction["position"] == report["branches"][0]["end"]
    assert junction["angles"] == pytest.approx([149.9, 149.9, 60.3], abs=3)
    assert get(data.GetFieldData(), "Angle").tolist() == junction["angles"]
    angles = [rows[1]["parent_angle"], rows[2]["parent_angle"], rows[1]["sibling_angle"]]
    assert list(map(float, angles)) == pytest.approx(junction["angles"])
    assert (report["loops"], report["doubts"], rows[0]["parent_angle"]) == (0, [], "")


@pytest.mark.parametrize("call", ["trace fork.png --to 95,17", "segment fork.png", "centerlines mask.png"])
def test_each_job_measures_widths_in_2d(fmlbr, call):
    write("fork.png", tubes((80, 110), FORK_2D).astype(np.uint8))
    write("mask.png", make_mask((80, 110), FORK_2D))
    fmlbr(f"{call} --from 12,40 --sections s.csv --report r.json")
    sections = read_csv("s.csv")
    assert sections.dtype.names == ("path", "x", "y", "length", "width")
    assert sections["width"][(sections["x"] > 65) & (sections["x"] < 90)].mean() == pytest.approx(6, abs=0.3)
    assert load("r.json")["input"]["unit"] == "pixel"


def test_formats_of_trees_say_where_they_cut_a_loop(fmlbr):
    write("island.nrrd", make_mask((17, 41, 81), ISLAND))
    call = "centerlines island.nrrd --from 5,20,8"
    assert fmlbr(f"{call} -o v.vtp --report r.json").stderr == ""
    (closer,) = [branch for branch in load("r.json")["branches"] if branch["closes_loop"]]

    assert "v.swc holds only trees, so 1 loop is cut, at " in fmlbr(f"{call} -o v.swc").stderr
    nodes = np.loadtxt("v.swc")
    assert (nodes[:, 6] == -1).sum() == 1
    assert len(nodes) == len(np.unique(vertices(read_vtp("v.vtp")), axis=0))
    (words,) = [line.split() for line in Path("v.swc").read_text().splitlines() if "loop" in line]
    before, after = (nodes[int(words[i]) - 1, 2:5] for i in (-3, -1))
    np.testing.assert_allclose(after, closer["end"], rtol=1e-8)
    assert 0 < np.linalg.norm(before - after) < 2

    assert "1 loop is cut" in fmlbr(f"{call} -o v.tre").stderr
    assert Path("v.tre").read_text().count("loop is cut") == 1
    assert "first of the 4 lines" in fmlbr("straighten island.nrrd --along v.tre -o s.nrrd").stdout


def test_root_to_tip_gives_whole_paths_with_no_repeated_point(fmlbr):
    write("fork.nrrd", make_mask((24, 40, 56), FORK_3D))
    fmlbr("centerlines fork.nrrd --from 5,20,12 --root-to-tip -o v.vtp -o v.csv --report r.json")
    trunk, *daughters = load("r.json")["branches"]
    table, data = read_csv("v.csv"), read_vtp("v.vtp")
    assert get(data.GetCellData(), "Length") == pytest.approx([trunk["length"] + each["length"] for each in daughters])
    assert len(get(data.GetPointData(), "SectionArea")) == len(table)
    for number, daughter in enumerate(daughters):
        points = positions(table[table["path"] == number])
        np.testing.assert_allclose(points[[0, -1]], [trunk["start"], daughter["end"]], rtol=1e-8)
        assert np.linalg.norm(np.diff(points, axis=0), axis=1).min() > 0


def test_networkx_gets_the_loop_and_the_measures():
    tree = package.centerlines(make_mask((17, 41, 81), ISLAND), (5, 20, 8))
    graph = tree.to_networkx()
    assert sorted(degree for _, degree in graph.degree) == [1, 1, 3, 3]
    assert graph.size(weight="length") == pytest.approx(sum(branch.length for branch in tree.branches))
    assert networkx.diameter(graph, weight="length") == pytest.approx(30 + 2 * np.hypot(20, 12) + 5.5, abs=4)
    forks = {graph.nodes[node]["position"] for node, degree in graph.degree if degree == 3}
    assert forks == {junction.position for junction in tree.junctions}


def test_a_pickled_result_saves_the_files_that_its_job_wrote(fmlbr):
    files = {"sections": "s.csv", "branches": "b.csv", "report": "r.json"}
    tree = package.centerlines(3 * make_mask((17, 41, 81), ISLAND), output="v.vtp", **files)
    written = {name: Path(name).read_bytes() for name in ("v.vtp", "s.csv", "b.csv")}
    report = load("r.json")
    pickle.loads(pickle.dumps(tree)).save("v.vtp", **files)
    assert {name: Path(name).read_bytes() for name in written} == written
    assert (load("r.json")["branches"], load("r.json")["junctions"]) == (report["branches"], report["junctions"])
    assert [row["label"] for row in tree.table()] == [3] * 4


def test_a_result_pickled_by_release_0_1_is_whole(fmlbr):
    tree = package.segment(tubes((80, 110), FORK_2D), (12, 40))
    # That release kept just these, and Line in another module.
    for owner, names in [
        *((vars(line), "points distances radii length mean_radius tortuosity parent labels") for line in tree.branches),
        (vars(tree), "settings _lines _job _grid _seconds _input_files _mask"),
        (tree._grid.geometry, "stored_axes size spacing origin direction time_step time_origin is_placed nifti_header"),
    ]:
        for name in set(owner) - set(names.split()):
            del owner[name]
    stored = pickle.dumps(tree, protocol=2).replace(b"fmlbr._lines\nLine", b"fmlbr._results\nLine")
    assert b"fmlbr._lines" not in stored

    old = pickle.loads(stored)
    assert [line.parent for line in old.branches] == [None, 0, 0]
    assert (old.unit, old.doubts, old.junctions, old.branches[0].sections) == ("pixel", (), (), None)
    np.testing.assert_array_equal(old.mask, tree.mask)
    old.save("v.csv", "v.vtp", "v.swc", "m.png", report="r.json", branches="b.csv", picture="p.png")
    np.testing.assert_allclose(positions(read_csv("v.csv")), np.vstack([line.points for line in tree.branches]))
    assert networkx.is_tree(old.to_networkx())
    with pytest.raises(package.InputError, match="no sections"):
        old.save(sections="s.csv")


def test_an_occlusion_is_in_doubt_in_every_output(fmlbr):
    image = tubes((60, 500), [((10, 30), (200, 30), 4), ((260, 30), (490, 30), 4)])
    with pytest.warns(UserWarning, match="path 0 is in doubt"):
        lines = package.trace(image, (20, 30), (480, 30), output="v.vtp", report="r.json", picture="p.png")
    doubt = lines.doubts[0]
    assert (doubt.path, doubt.start[0], doubt.end[0]) == pytest.approx((0, 204, 256), abs=12)
    reported = load("r.json")["doubts"][0]
    assert (reported["start"], reported["end"], reported["reason"]) == ([*doubt.start], [*doubt.end], doubt.reason)
    assert np.flatnonzero(get(read_vtp("v.vtp").GetPointData(), "Doubt")).tolist() == list(doubt.indices)
    magenta = np.argwhere((np.array(Image.open("p.png")) == (255, 51, 255)).all(axis=2))[:, 1]
    assert (magenta.min(), magenta.max()) == pytest.approx((doubt.start[0], doubt.end[0]), abs=3)
    assert lines.table()[0]["doubtful"]

    lines.doubts = [replace(doubt, path=None, start=None, end=None)]
    lines.save("v.vtp", report="r.json", picture="p.png")
    assert load("r.json")["doubts"] == [{"path": None, "start": None, "end": None, "reason": doubt.reason}]
    assert read_vtp("v.vtp").GetFieldData().GetAbstractArray("Doubts").GetValue(0) == doubt.reason


def test_a_name_in_the_table_stays_text(fmlbr):
    write("fork.nrrd", tubes((80, 110), FORK_2D))
    Path("points.csv").write_text('label,x,y\n"=1+1, ""x""",12,40\nend,95,17\n')
    fmlbr("trace fork.nrrd --points points.csv --branches b.csv")
    with open("b.csv", encoding="utf-8") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ['\'=1+1, "x" to end']
