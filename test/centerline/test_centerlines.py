"""`centerlines` as a user meets it: masks, label maps and surfaces in files, and bad input."""

import json
import runpy
from pathlib import Path

import fmlbr as package
import numpy as np
import pytest
import SimpleITK as sitk
from scipy.spatial import KDTree

shapes = runpy.run_path(str(Path(__file__).resolve().parents[2] / "benchmarks/shapes/shapes.py"))


def lines(file="out.csv"):
    return shapes["read_lines"](Path(file))


def save(array, name="mask.nrrd"):
    sitk.WriteImage(sitk.GetImageFromArray(array), name)
    return name


def two_bars():
    labels = np.zeros((9, 16, 40), np.uint8)
    labels[2:7, 2:7, 3:37], labels[2:7, 7:12, 3:37] = 1, 5
    return labels


def pipe(radii=(2.0,) * 41, shift=(0, 0, 0), sides=32):
    """A tube along z from 0 to 20, with open ends."""
    angles = np.arange(sides) * 2 * np.pi / sides
    rings = zip(np.linspace(0, 20, len(radii)), radii, strict=True)
    vertices = np.concatenate([np.c_[r * np.cos(angles), r * np.sin(angles), np.full(sides, z)] for z, r in rings])
    a = np.arange(len(vertices) - sides)
    b = a - a % sides + (a + 1) % sides
    return vertices + shift, np.r_[np.c_[a, b, b + sides], np.c_[a, b + sides, a + sides]]


def write_mesh(name, vertices, faces, comment=""):
    rows = "".join(f"{x!r} {y!r} {z!r}\n" for x, y, z in vertices.tolist())
    cells = "".join(f"3 {a} {b} {c}\n" for a, b, c in faces)
    if name.endswith("binary.stl"):
        facets = np.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
        facets["corners"] = vertices[faces]
        Path(name).write_bytes(
            f"solid {comment}".ljust(80).encode() + np.uint32(len(faces)).tobytes() + facets.tobytes()
        )
        return name
    corners = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in vertices[face]) for face in faces)
    text = {
        ".obj": f"# {comment}\n"
        + "".join(f"v {row}\n" for row in rows.splitlines())
        + "".join(f"f {a}/1 {b}//2 {c}\n" for a, b, c in faces + 1),
        ".stl": f"solid {comment}\n"
        + "".join(f"facet normal 0 0 0\nouter loop\n{c}endloop\nendfacet\n" for c in corners)
        + "endsolid\n",
        ".ply": f"ply\nformat ascii 1.0\ncomment {comment}\nelement vertex {len(vertices)}\n"
        + "".join(f"property float {axis}\n" for axis in "xyz")
        + f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n{rows}{cells}",
        ".vtk": f"# vtk DataFile Version 3.0\nmesh {comment}\nASCII\nDATASET POLYDATA\n"
        f"POINTS {len(vertices)} double\n{rows}POLYGONS {len(faces)} {4 * len(faces)}\n{cells}",
    }
    Path(name).write_text(text[Path(name).suffix])
    return name


def assert_is_the_pipe(line, scale=1.0, middle=(0, 0)):
    line = line / scale
    assert abs(line[:, :2] - middle).max() < 0.05
    assert abs(line[:, 3] - 2).max() < 0.05
    assert line[:, 2].min() < 0.15
    assert line[:, 2].max() > 19.85


@pytest.mark.parametrize("name", shapes["make_tubes"]())
def test_a_mask_on_thick_slices_gives_axis_and_radius_to_a_tenth_of_a_voxel(fmlbr, name):
    tube = shapes["make_tubes"]()[name]
    sitk.WriteImage(shapes["draw"]([tube]), "mask.nrrd")
    assert fmlbr("centerlines mask.nrrd -o out.csv").stderr.count("warning") == 0
    (line,) = lines()
    offset, radius_error = tube.errors(line[:, :3], line[:, 3])
    assert offset < 0.06
    assert radius_error < 0.05


def test_a_tree_has_exactly_its_branches(fmlbr):
    tubes = shapes["grow_tree"](4, 3.0)
    sitk.WriteImage(shapes["draw"](tubes), "tree.nii.gz")
    fmlbr("centerlines tree.nii.gz -o out.csv --report report.json")
    assert len(lines()) == len(tubes)
    junctions = [junction["position"] for junction in json.loads(Path("report.json").read_text())["junctions"]]
    assert KDTree(junctions).query([tube.axis[-1] for tube in tubes[:7]])[0].max() < 1.5


def test_labels_are_apart_unless_merged_and_can_be_chosen():
    assert [branch.label for branch in package.centerlines(two_bars()).branches] == [1, 5]
    assert [branch.label for branch in package.centerlines(two_bars(), label=5).branches] == [5]
    (merged,) = package.centerlines(two_bars(), merge_labels=True).branches
    assert abs(np.median(merged.points[:, 1]) - 6.5) < 0.3


def test_segments_that_overlap_in_layers_keep_their_names(fmlbr):
    layers = np.stack([two_bars() > 0, two_bars() == 5], axis=-1).astype(np.uint8)
    fields = ["type: uint8", "dimension: 4", "space: left-posterior-superior", "sizes: 2 40 16 9", "encoding: raw"]
    fields += ["space directions: none (1,0,0) (0,1,0) (0,0,1)", "kinds: list domain domain domain"]
    for i, name in enumerate(["both", "one"]):
        fields += [f"Segment{i}_Name:={name}", f"Segment{i}_Layer:={i}", f"Segment{i}_LabelValue:=1"]
    Path("a.seg.nrrd").write_bytes("\n".join(["NRRD0004", *fields, "", ""]).encode() + layers.tobytes())
    branches = package.centerlines("a.seg.nrrd").branches
    assert [(branch.label, branch.label_name) for branch in branches] == [(1, "both"), (2, "one")]
    fmlbr("centerlines a.seg.nrrd -o out.csv")
    np.testing.assert_allclose([np.median(line[:, 1]) for line in lines()], [6.5, 9], atol=0.3)


@pytest.mark.parametrize("dtype", [bool, np.int16, np.uint64, np.float32])
def test_a_flat_mask_of_any_type_has_the_same_line(dtype):
    (branch,) = package.centerlines((two_bars()[4] == 1).astype(dtype)).branches
    np.testing.assert_allclose(branch.points[:, 1], 4, atol=0.05)
    np.testing.assert_allclose(branch.radii, 2.5, atol=0.05)


def test_an_end_in_another_label_is_unreachable_until_they_are_merged(fmlbr):
    call = f"centerlines {save(two_bars())} --from 5,4,4 --to 35,4,4 --to 35,9,4 -o out.csv"
    assert "merge the labels" in fmlbr(call, status=3).stderr
    assert len(lines()) == 1
    fmlbr(call + " --merge-labels")
    assert len(lines()) == 2


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (0 * two_bars(), "", "empty"),
        (two_bars(), "--label 2", "no label 2: choose from 1, 5"),
        (np.random.default_rng(0).integers(0, 200, (9, 16, 40), np.uint8), "", "grey"),
        (np.add.outer(np.arange(90), np.arange(90)).astype(np.int16), "--merge-labels", "grey"),
        (two_bars() / 7, "", "Threshold"),
        (np.where(two_bars() == 5, np.nan, two_bars()), "", "NaN"),
        (two_bars(), "--from 5,14,4", "outside the shape. Move it inside: the nearest point there is 5,11,4"),
        (two_bars(), "--to 5,4,4", "exactly one --from"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fmlbr, array, options, cause):
    assert cause in fmlbr.refuses(f"centerlines {save(array)} {options} -o out.csv")


def test_a_mask_with_no_background_is_warned_of(fmlbr):
    assert "background" in fmlbr(f"centerlines {save(np.uint8(two_bars() == 0))} -o out.csv").stderr


@pytest.mark.parametrize("name", ["a.obj", "a.stl", "binary.stl", "a.ply", "a.vtk"])
def test_each_format_of_surface_is_read_in_the_frame_that_it_states(fmlbr, name):
    for comment, middle in (("", (7, 3)), ("SPACE=RAS", (-7, -3))):
        fmlbr("centerlines -o out.csv", write_mesh(name, *pipe(shift=(7, 3, 0)), comment))
        assert_is_the_pipe(*lines(), middle=middle)


@pytest.mark.parametrize("scale", [1e-6, 1e5])
def test_a_surface_may_have_any_scale_holes_and_flipped_triangles(fmlbr, scale):
    vertices, faces = pipe()
    faces[::3] = faces[::3, ::-1]
    fmlbr("centerlines -o out.csv", write_mesh("a.obj", scale * vertices, np.delete(faces, np.s_[100::97], axis=0)))
    assert_is_the_pipe(*lines(), scale)


def test_a_tight_narrowing_of_a_surface_is_resolved(fmlbr):
    radii = 3 - 2.7 * np.exp(-(np.linspace(-5, 5, 101) ** 2))
    fmlbr("centerlines -o out.csv", write_mesh("a.obj", *pipe(radii)))
    (line,) = lines()
    assert line[:, 3].min() == pytest.approx(0.3, abs=0.02)


def test_surfaces_that_overlap_are_united(fmlbr):
    vertices, faces = pipe()
    crossing = vertices[:, ::-1] + (-10, 0, 10)
    name = write_mesh("a.obj", np.r_[vertices, crossing], np.r_[faces, faces + len(vertices)])
    assert "warning" not in fmlbr("centerlines -o out.csv", name).stderr
    assert len(lines()) == 4


def test_a_surface_with_no_inside_or_cut_short_is_refused(fmlbr):
    vertices, faces = pipe()
    half = faces[(vertices[faces, 0] >= 0).all(axis=1)]
    assert "no inside" in fmlbr.refuses("centerlines -o out.csv", write_mesh("a.obj", vertices, half))
    assert "no inside" in fmlbr.refuses("centerlines -o out.csv", write_mesh("a.obj", vertices * (1, 0, 1), faces))
    assert "outside the shape" in fmlbr.refuses(
        "centerlines --from 2.1,2.1,5 -o out.csv", write_mesh("a.obj", vertices, faces)
    )
    for name in ("a.stl", "binary.stl", "a.ply", "a.vtk"):
        file = Path(write_mesh(name, vertices, faces))
        file.write_bytes(file.read_bytes()[:-3000])
        assert "corrupt" in fmlbr.refuses("centerlines -o out.csv", name)


def test_the_aorta_has_three_branches_and_vmtks_lines(fmlbr, data):
    folder = data / "vmtk-aorta"
    for name in ("aorta-surface.vtp", "aorta-surface-open-ends.stl"):
        fmlbr("centerlines -o out.csv", folder / name)
        assert len(lines()) == 3
    fmlbr(
        "centerlines -o out.csv --from 222.1,175.9,21.7 --to 234.4,101.3,29 --to 210.2,103,31.7",
        folder / "aorta-surface.vtp",
    )
    table = np.genfromtxt(folder / "centerline-lps.csv", delimiter=",", skip_header=1)
    for number, line in zip(np.unique(table[:, 0]), lines(), strict=True):
        theirs = table[table[:, 0] == number, 1:5] * (-1, -1, 1, 1)
        dense = np.transpose([np.interp(np.arange(0, len(line) - 1, 0.05), np.arange(len(line)), c) for c in line.T])
        offsets, nearest = KDTree(dense[:, :3]).query(theirs[:, :3])
        assert offsets.mean() < 0.2
        assert abs(dense[nearest, 3] - theirs[:, 3]).mean() < 0.1
