"""The jobs, their options and their results."""

import json
import pickle
import re
import subprocess

import fmlbr
import nibabel
import numpy as np
import pytest
import SimpleITK
from scipy.spatial import KDTree

SPEEDS = np.random.default_rng(0).uniform(1, 2, (30, 40))


@pytest.fixture(scope="module")
def tree(phantom):
    return fmlbr.segment(SimpleITK.ReadImage(phantom.file), roots=[phantom.root])


def test_a_trace_follows_the_true_axis_and_radius(phantom):
    lines = fmlbr.trace(phantom.file, phantom.root, phantom.tips)
    for line, tip in zip(lines, phantom.tips, strict=True):
        offsets, nearest = KDTree(phantom.axes[:, :3]).query(line.points)
        assert line.points[[0, -1]] == pytest.approx(np.array([phantom.root, tip]))
        assert offsets.mean() < 0.5
        assert np.abs(line.radii - phantom.axes[nearest, 3]).mean() < 0.5
        assert line.length == pytest.approx(np.linalg.norm(np.diff(line.points, axis=0), axis=1).sum())


def test_a_trace_writes_what_the_command_writes(phantom, command, tmp_path):
    fmlbr.trace(phantom.file, (32, 32, 5), [(12, 20, 75)]).save(tmp_path / "saved.csv")
    fmlbr.trace(phantom.file, (32, 32, 5), [(12, 20, 75)], output=tmp_path / "output.csv")
    subprocess.run([command, "trace", phantom.file, "--from=32,32,5", "--to=12,20,75", "-o", tmp_path / "command.csv"])
    assert len({(tmp_path / name).read_text() for name in ("saved.csv", "output.csv", "command.csv")}) == 1


@pytest.mark.parametrize("job", ["distance", "path", "metric", "trace", "segment"])
def test_every_option_of_the_command_has_a_keyword(command, job):
    usage = subprocess.check_output([command, job, "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^\s+(?:-\w,\s*)?--([\w-]+)", usage, re.MULTILINE)}
    options = fmlbr.FieldOptions if job in ("distance", "path") else fmlbr.VesselOptions
    keywords = options.__optional_keys__ | set(getattr(fmlbr, job).__annotations__)
    assert "threads" in flags
    assert flags - keywords <= {"help", "quiet", "from", "to"}


def test_a_tree_has_a_trunk_two_branches_and_a_mask_on_the_input_grid(tree, phantom):
    assert [branch.parent for branch in tree.branches] == [None, 0, 0]
    assert tree.mask.GetSpacing() == SimpleITK.ReadImage(phantom.file).GetSpacing()
    assert tree.mask[tree.mask.TransformPhysicalPointToIndex(phantom.axes[150, :3].tolist())] == 1
    assert tree.mask[0, 0, 0] == 0


def test_a_pickled_tree_saves_the_same_files(tree, phantom, tmp_path):
    copy = pickle.loads(pickle.dumps(tree))
    for name, result in (("a", tree), ("b", copy)):
        base = tmp_path / name
        result.save(
            f"{base}.csv",
            f"{base}.mha",
            surface=f"{base}.stl",
            report=f"{base}.json",
            picture=f"{base}.png",
            background=phantom.file,
        )
    for extension in ("csv", "mha", "stl", "png"):
        assert (tmp_path / f"a.{extension}").read_bytes() == (tmp_path / f"b.{extension}").read_bytes()
    assert json.loads((tmp_path / "b.json").read_text())
    assert copy.mask.GetSize() == tree.mask.GetSize()
    assert copy.settings["vessels"] == "bright"


def test_pickled_lines_do_not_carry_the_input():
    lines = fmlbr.path(np.ones((500, 500)), (0, 0), [(9, 5)])
    assert len(pickle.dumps(lines)) < 10_000
    assert np.array_equal(pickle.loads(pickle.dumps(lines))[0].points, lines[0].points)


def test_paths_in_the_vessel_metric_follow_the_vessel(phantom):
    (line,) = fmlbr.path(fmlbr.metric(phantom.file), phantom.root, [phantom.tips[0]])
    assert KDTree(phantom.axes[:, :3]).query(line.points)[0].mean() < 1


def test_a_kept_march_gives_what_a_new_one_does(phantom):
    finder, tracer = fmlbr.PathFinder(SPEEDS, (1, 1)), fmlbr.Tracer(phantom.file, phantom.root)
    for end in [(10, 10), (38, 25), (3, 4)]:
        assert np.array_equal(finder.to(end)[0].points, fmlbr.path(SPEEDS, (1, 1), end)[0].points)
    for tip in phantom.tips:
        assert np.array_equal(tracer.to(tip)[0].radii, fmlbr.trace(phantom.file, phantom.root, tip)[0].radii)


def test_a_path_passes_its_way_points_whether_given_or_read(tmp_path):
    (tmp_path / "points.csv").write_text("x,y\n1,1\n5,25\n38,2\n")
    (line,) = fmlbr.path(SPEEDS, (1, 1), [(38, 2)], via=[(5, 25)])
    assert [5, 25] in line.points.round(6).tolist()
    assert np.array_equal(line.points, fmlbr.path(SPEEDS, points=tmp_path / "points.csv")[0].points)


def test_ras_points_give_a_path_in_lps():
    (line,) = fmlbr.path(SPEEDS, (-1, -2), [(-9, -5)], ras=True)
    assert line.points[[0, -1]] == pytest.approx(np.array([(1, 2), (9, 5)]))


def test_an_unreachable_end_warns_and_has_no_points():
    mask = np.ones(SPEEDS.shape, bool)
    mask[:, 20] = False
    with pytest.warns(UserWarning, match="unreachable") as caught:
        near, far = fmlbr.path(SPEEDS, (1, 1), [(9, 9), (30, 9)], mask=mask)
    assert caught[0].filename == __file__
    assert near.reached and not far.reached
    assert far.points.shape == (0, 2) and np.isnan(far.length)


def test_sources_have_values_and_labels(tmp_path):
    speeds, sources = np.ones((3, 21)), [(0, 1), (20, 1)]
    distances, labels = fmlbr.distance(speeds, sources, values=[0, 9], return_labels=True)
    fmlbr.distance(speeds, sources, values=[0, 9], labels=tmp_path / "labels.mha")
    assert np.array_equal(SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(tmp_path / "labels.mha")), labels)
    assert distances[1, [0, 14, 15, 20]] == pytest.approx([0, 14, 14, 9])
    assert labels[1, 0] == labels[1, 14] != labels[1, 15] == labels[1, 20]


def test_lengths_and_directions_follow_the_map_in_the_inputs_kind():
    speeds = SimpleITK.GetImageFromArray(np.full((5, 9), 2.0))
    distances, lengths, directions = fmlbr.distance(speeds, [(0, 2)], return_lengths=True, return_directions=True)
    assert (distances[8, 2], lengths[8, 2], *directions[8, 2]) == pytest.approx((4, 8, -1, 0))


def test_a_march_stops_after_enough_of_its_points():
    distances = fmlbr.distance(np.ones((3, 21)), [(0, 1)], stop_at=[(5, 1), (15, 1)], stop_after=1)
    assert distances[1, [5, 15]] == pytest.approx([5, np.finfo(float).max / 2])


def test_an_unsmoothed_path_differs():
    assert (
        fmlbr.path(SPEEDS, (1, 1), (38, 25), unsmoothed=True)[0].length > fmlbr.path(SPEEDS, (1, 1), (38, 25))[0].length
    )


def test_thin_tubes_reach_the_solver():
    with pytest.raises(fmlbr.InputError, match="(?i)thin"):
        fmlbr.distance(SPEEDS, [(0, 0)], thin_tubes=True, scheme="fm8")


def test_a_saved_mask_repeats_a_nifti_inputs_transform_codes(phantom, tmp_path):
    scan = nibabel.Nifti1Image(SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(phantom.file)).T, np.eye(4))
    scan.set_sform(np.eye(4), "mni")
    scan.to_filename(tmp_path / "scan.nii")
    lines = fmlbr.trace(tmp_path / "scan.nii", (40, 40, 5), (40, 40, 8), index=True, with_mask=True)
    pickle.loads(pickle.dumps(lines)).save(tmp_path / "mask.nii")
    assert nibabel.load(tmp_path / "mask.nii").header["sform_code"] == scan.header["sform_code"]


@pytest.mark.parametrize(
    "option",
    [
        {"scheme": "fm8"},
        {"order": 2},
        {"field": "diffusion"},
        {"max_distance": 5},
        {"max_length": 5},
        {"stop_at": (9, 9)},
        {"from_mask": SPEEDS > 1.99},
        {"from_values": np.where(SPEEDS > 1.99, 1.0, np.nan)},
        {"spacing": 2},
        {"index": True},
        {"mask": SPEEDS < 1.99},
    ],
    ids=lambda option: next(iter(option)),
)
def test_an_option_changes_the_distances(option):
    field = fmlbr.Image(SPEEDS[..., None] * [2, 1, 2], (1, 1), (-2, -2))
    assert not np.array_equal(fmlbr.distance(field, [(4, 4)], **option), fmlbr.distance(field, [(4, 4)]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": (99, 0)}, "start point.*outside"),
        ({"start": (1, 2, 3, 4)}, "2 or 3 numbers"),
        ({"start": 5}, "2 or 3 numbers"),
        ({"start": (np.nan, 0)}, "(?i)nan|finite"),
        ({"start": None}, "start"),
        ({"ends": []}, r"\bend"),
        ({"scheme": "quick"}, "'lbr', 'fm8'"),
        ({"order": 3}, "`order`"),
        ({"threads": -1}, "threads"),
        ({"mask": np.ones((5, 5))}, "mask"),
        ({"output": "line.docx"}, "docx"),
        ({"image": "no such file.mha"}, "no such file.mha"),
    ],
    ids=str,
)
def test_bad_input_is_a_value_error_that_names_the_cause_and_pickles(arguments, message):
    with pytest.raises(ValueError, match=message) as caught:
        fmlbr.path(**{"image": SPEEDS, "start": (1, 1), "ends": [(5, 5)], **arguments})
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), fmlbr.InputError)


@pytest.mark.parametrize(
    ("job", "keyword"), [("distance", "radius"), ("trace", "gap"), ("segment", "lifted"), ("metric", "order")]
)
def test_another_jobs_keyword_is_a_type_error(job, keyword):
    with pytest.raises(TypeError, match=keyword):
        getattr(fmlbr, job)(SPEEDS, **{keyword: 1})


def test_a_file_name_that_is_not_utf8_is_named():
    with pytest.raises(fmlbr.InputError, match=r"caf\\udce9.mha' is not valid UTF-8"):
        fmlbr.distance("caf\udce9.mha", [(0, 0)])


def test_a_given_spacing_holds_for_the_mask_too():
    mask = fmlbr.Image(np.ones(SPEEDS.shape), (1, 1))
    distances = fmlbr.distance(fmlbr.Image(SPEEDS, (1, 1)), [(0, 0)], mask=mask, spacing=2)
    assert distances.array == pytest.approx(2 * fmlbr.distance(SPEEDS, [(0, 0)]))


def test_saving_never_replaces_the_input(phantom):
    lines = fmlbr.trace(phantom.file, phantom.root, [(32, 32, 8)], with_mask=True)
    before = phantom.file.read_bytes()
    with pytest.raises(fmlbr.InputError, match="input"):
        lines.save(phantom.file)
    assert phantom.file.read_bytes() == before


def test_the_aorta_is_traced_from_a_real_scan(data):
    start, end = (-222.1, -175.87, 21.67), (-234.35, -101.31, 28.99)
    (line,) = fmlbr.trace(data / "vmtk-aorta" / "aorta.mha", start, [end])
    assert 70 < line.length < 90
    assert line.radii[: len(line.radii) // 3].mean() > line.radii[-len(line.radii) // 5 :].mean() > 2


def test_drift_periodic_axes_and_a_turn_cost_are_keywords():
    flat = np.ones((21, 21))
    assert fmlbr.distance(flat, [(0, 0)], periodic=["x", "y"])[0, 20] == pytest.approx(1)
    assert fmlbr.distance(flat, [(0, 0)], periodic="y")[0, 20] == pytest.approx(20)
    windy = fmlbr.distance(flat, [(10, 10)], drift=np.full((21, 21, 2), (0.5, 0)))
    assert windy[10, [20, 0]] == pytest.approx((15, 5), rel=0.01)
    flat[:15, 10] = 0
    plain, stiff = (fmlbr.path(flat, (3, 3), [(17, 3)], turn_cost=cost)[0].distances[-1] for cost in (0, 10))
    assert stiff > plain + 5


def test_a_tracer_takes_way_points_for_one_call(phantom):
    tracer, way = fmlbr.Tracer(phantom.file, phantom.root), [phantom.axes[150, :3]]
    for via in (None, way, None):
        expected = fmlbr.trace(phantom.file, phantom.root, phantom.tips[:1], via=via)
        np.testing.assert_array_equal(tracer.to(phantom.tips[:1], via=via)[0].points, expected[0].points)


def test_the_unit_of_an_image_stays_with_its_results():
    field = fmlbr.Image(SPEEDS, (2, 2), unit="um")
    assert fmlbr.distance(field, [(0, 0)]).unit == fmlbr.path(field, (0, 0), [(8, 8)]).unit == "um"
    with pytest.raises(fmlbr.InputError, match="furlong"):
        fmlbr.distance(fmlbr.Image(SPEEDS, (2, 2), unit="furlong"), [(0, 0)])


def test_a_trace_through_no_vessel_warns_and_can_be_saved(tmp_path):
    with pytest.warns(UserWarning, match="no vessel"):
        lines = fmlbr.trace(np.ones((30, 40)), (2, 2), [(30, 5)])
    assert not lines[0].reached and lines.doubts[0].path == 0
    lines.save(report=tmp_path / "r.json")
    assert "no vessel" in (tmp_path / "r.json").read_text()
