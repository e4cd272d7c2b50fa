"""The subcommands and their options."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from samples import FORK_2D, OBLIQUE, UNREACHED, length, positions, read, read_csv, speeds, text, tubes, write


@pytest.fixture
def flat(fmlbr):
    write("flat.nrrd", np.full((30, 40), 2, np.float32))


@pytest.fixture
def fork(fmlbr):
    write("fork.nrrd", tubes((80, 110), FORK_2D))


@pytest.mark.parametrize("job", ["", "distance", "path", "metric", "trace", "segment"])
def test_help_has_examples(fmlbr, job):
    assert f"  fmlbr {job}" in fmlbr(f"{job} --help").stdout.split("Example")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "one of distance"),
        ("walk flat.nrrd", "'walk'"),
        ("distance --from 1,1 -o d.nrrd", "FIELD"),
        ("distance flat.nrrd -o d.nrrd", "--from is missing"),
        ("distance flat.nrrd --from 1,1", "-o FILE"),
        ("distance flat.nrrd --from 1 -o d.nrrd", "x,y"),
        ("distance flat.nrrd --from 1,nan -o d.nrrd", "finite"),
        ("distance flat.nrrd --from 1,1=inf -o d.nrrd", "finite"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd --order 3", "1|2"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd --threads 0", "--threads"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd --colour", "--colour"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd --spacing 1,-1", "positive"),
        ("distance flat.nrrd --from 1,1 -o d.csv", ".nrrd"),
        ("distance flat.nrrd --from 1,1 -o d.png", ".nrrd"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd -o ./d.nrrd", "both write"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd --stop-at 2,2 --stop-after 2", "only 1"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd --stop-at 99,2", "--stop-at point 99,2 is outside"),
        ("distance flat.nrrd --from 1,1 -o d.nrrd --thin-tubes --scheme fm8", "LBR"),
        ("path flat.nrrd --from 1,1 -o p.csv", "--to is missing"),
        ("path flat.nrrd --from 1,1=2 --to 3,3 -o p.csv", "start value"),
        ("path flat.nrrd --from 1,1 --to 3,3 -o p.csv --picture p.jpg", ".png"),
        ("path flat.nrrd --from 1,1 --points p.txt -o p.csv", "leave out"),
        ("trace flat.nrrd --from 1,1 --to 3,3 -o p.csv --radius 3", "MIN:MAX"),
        ("trace flat.nrrd --from 1,1 --to 3,3 -o p.csv --radius 3:2", "MIN <= MAX"),
        ("trace flat.nrrd --from 1,1 --to 3,3 -o p.csv --radius 1:1e6", "limit"),
        ("trace flat.nrrd --from 1,1 --from 2,2 --to 3,3 -o p.csv", "one --from"),
    ],
)
def test_a_bad_call_names_its_cause_and_writes_nothing(fmlbr, flat, line, cause):
    assert cause in fmlbr.refuses(line)
    assert os.listdir() == ["flat.nrrd"]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_distance_is_length_over_speed_in_the_type_of_the_field(fmlbr, dtype):
    write("speed.mha", np.full((5, 5), 2, dtype), spacing=(3, 1))
    fmlbr("distance speed.mha --from 0,0 -o d.mha")
    distance = read("d.mha")
    assert distance.dtype == dtype
    np.testing.assert_allclose(distance[0], 1.5 * np.arange(5), rtol=1e-6)
    assert distance.max() < 8


def test_negative_points_are_points_wherever_they_stand(fmlbr):
    write("speed.mha", np.ones((9, 9), np.float32), origin=(-8.5, -8))
    fmlbr("distance --from -.5,-8 -8.5,-0=-2 speed.mha --from=-4.5,-4e0=1 -o d.mha")
    distance = read("d.mha")
    assert (distance[0, 8], distance[8, 0], distance[4, 4]) == (0, -2, 1)


def test_ras_turns_only_the_points_whose_frame_is_not_stated(fmlbr):
    write("speed.mha", np.ones((9, 9, 9), np.float32), origin=(-4, -4, -4))
    fmlbr("path speed.mha --from -1,-2,3 --to 3,1,0 -o expected.csv -o ours.vtp")
    Path("bare.csv").write_text("x,y,z\n1,2,3\n-3,-1,0\n")
    Path("stated.csv").write_text("r,a,s\n1,2,3\n-3,-1,0\n")
    for points in ["--from 1,2,3 --to -3,-1,0", "--points bare.csv", "--points stated.csv", "--points ours.vtp"]:
        fmlbr(f"path speed.mha --ras {points} -o p.csv")
        np.testing.assert_array_equal(positions(read_csv("p.csv"))[[0, -1]], [(-1, -2, 3), (3, 1, 0)], points)


def test_ten_thousand_sources_are_taken(fmlbr):
    write("speed.mha", np.ones((100, 200), np.float32))
    fmlbr("distance speed.mha -o d.mha", *[w for y in range(100) for x in range(100) for w in ("--from", f"{x},{y}")])
    np.testing.assert_allclose(read("d.mha")[50], np.maximum(np.arange(200) - 99, 0), atol=1e-4)


def test_labels_split_on_the_bisector_and_max_distance_stops_the_front(fmlbr, flat):
    fmlbr("distance flat.nrrd --from 5,15 --from 34,15 -o whole.nrrd --labels labels.nrrd")
    labels = read("labels.nrrd")
    assert labels[0, 0] != labels[0, 39]
    assert (labels[:, :20] == labels[0, 0]).all()
    assert (labels[:, 20:] == labels[0, 39]).all()
    fmlbr("distance flat.nrrd --from 5,15 --from 34,15 -o near.nrrd --max-distance 3.1")
    np.testing.assert_array_equal(read("near.nrrd"), np.where(read("whole.nrrd") <= 3.1, read("whole.nrrd"), UNREACHED))


def test_the_march_stops_at_some_or_all_points_or_at_a_length(fmlbr, flat):
    for option, reach in [
        ("--stop-at 10,0 20,0", 20),
        ("--stop-at 10,0 20,0 --stop-after 1", 10),
        ("--max-length 6.5", 6),
    ]:
        fmlbr(f"distance flat.nrrd --from 0,0 -o d.nrrd {option}")
        assert np.flatnonzero(read("d.nrrd")[0] < UNREACHED).max() == reach, option


def test_lengths_are_physical_and_directions_point_to_the_source(fmlbr):
    write("speed.mha", np.full((9, 9), 4, np.float32), spacing=(2, 2), direction=[0, -1, 1, 0])
    for name in ["v.nrrd", "v.mha", "v.nii.gz"]:
        fmlbr(f"distance speed.mha --from 0,0 --lengths l.mha --directions {name}")
        np.testing.assert_allclose(read("l.mha")[0], 2 * np.arange(9), rtol=1e-6)
        np.testing.assert_allclose(read(name)[[0, 5], [5, 0]], [(0, -1), (1, 0)], atol=1e-6)


def test_a_whole_face_is_a_source_with_or_without_values(fmlbr, flat):
    values = np.full((30, 40), np.nan, np.float32)
    values[0] = 7
    write("values.nii", values)
    write("face.png", (values == 7).astype(np.uint8))
    for option, start in [("--from-mask face.png", 0), ("--from-values values.nii", 7)]:
        fmlbr(f"distance flat.nrrd {option} -o d.nrrd")
        np.testing.assert_allclose(read("d.nrrd"), start + np.indices((30, 40))[0] / 2, rtol=1e-6)


def test_a_map_that_stopped_early_can_be_marched_on(fmlbr):
    write("speed.mha", speeds((30, 40)))
    fmlbr("distance speed.mha --from 5,5 -o whole.mha")
    fmlbr("distance speed.mha --from 5,5 --max-distance 0.2 -o part.mha")
    assert (read("part.mha") == UNREACHED).any()
    fmlbr("distance speed.mha --from-values part.mha -o rest.mha")
    np.testing.assert_allclose(read("rest.mha"), read("whole.mha"), rtol=1e-5)


def test_thin_tubes_follows_a_fast_curve_one_pixel_wide(fmlbr):
    x, y = np.indices((61, 61))[::-1] - 30.0
    radius = np.maximum(np.hypot(x, y), 1)
    gain = 1 - 1e-4
    along = np.where(np.abs(radius - 25) < 0.5, gain, 0) / radius**2
    write("ring.mha", np.stack([1 - along * y * y, along * x * y, 1 - along * x * x], axis=-1), vector=True)
    ends = {}
    for option in ["", "--thin-tubes"]:
        fmlbr(f"distance ring.mha --from 55,30 -o d.mha {option}")
        ends[option] = read("d.mha")[30, 5]
    assert ends["--thin-tubes"] < 0.9 * ends[""]


def test_an_unsmoothed_path_is_longer_between_the_same_ends(fmlbr):
    write("metric.mha", np.tile(np.float32([50, 69, 100]), (41, 41, 1)), vector=True)
    fmlbr("path metric.mha --from 3,5 --to 35,30 -o smooth.csv")
    fmlbr("path metric.mha --from 3,5 --to 35,30 -o raw.csv --unsmoothed")
    smooth, raw = (positions(read_csv(name)) for name in ["smooth.csv", "raw.csv"])
    np.testing.assert_array_equal(smooth[[0, -1]], raw[[0, -1]])
    assert length(raw) > 1.01 * length(smooth)


def test_a_scalar_can_be_a_speed_a_metric_or_a_diffusivity(fmlbr):
    write("four.mha", np.full((3, 5), 4, np.float32))
    for field, expected in [("speed", 1), ("metric", 8), ("diffusion", 2)]:
        fmlbr(f"distance four.mha --from 0,0 --field {field} -o d.mha")
        assert read("d.mha")[0, 4] == pytest.approx(expected)


def test_each_scheme_and_order_gives_its_own_map_and_threads_change_nothing(fmlbr):
    write("metric.mha", np.tile(np.float32([5, 6, 9]), (21, 21, 1)), vector=True)
    maps = {}
    for option in ["--threads 1", "--threads 3", "--order 2", "--scheme fm8", "--scheme agsi", "--scheme maoum"]:
        fmlbr(f"distance metric.mha --from 10,10 -o d.mha {option}")
        maps[option] = read("d.mha").tobytes()
    assert maps.pop("--threads 1") == maps["--threads 3"]
    assert len(set(maps.values())) == len(maps)


def test_paths_are_numbered_by_end_and_pass_the_way_points(fmlbr, flat):
    fmlbr("path flat.nrrd --from 1.25,2 --via 20,25.5 --to 38,3 --to 30,28 -o p.csv")
    assert Path("p.csv").read_text().startswith("path,x,y,distance\n0,1.25,2,0\n")
    table = read_csv("p.csv")
    for number, end in enumerate([(38, 3), (30, 28)]):
        rows = table[table["path"] == number]
        points = positions(rows)
        np.testing.assert_allclose(points[[0, -1]], [(1.25, 2), end])
        assert np.linalg.norm(points - (20, 25.5), axis=1).min() < 1e-6
        assert (np.diff(rows["distance"]) >= 0).all()
        assert rows["distance"][-1] == pytest.approx(length(np.array([(1.25, 2), (20, 25.5), end])) / 2, rel=0.05)


def test_the_physical_path_moves_with_the_image(fmlbr):
    spacing, origin = np.array([0.65, 0.65, 3]), np.array([-100.123456, 40, 7])
    write("plain.nrrd", speeds((6, 12, 14)), spacing)
    write("moved.nrrd", speeds((6, 12, 14)), spacing, origin, OBLIQUE)
    start, end = np.array([1.3, 2, 0.2]), np.array([12, 9.6, 5])
    fmlbr(f"path plain.nrrd --index --from {text(start)} --to {text(end)} -o plain.csv")
    start, end = (origin + OBLIQUE @ (point * spacing) for point in (start, end))
    fmlbr(f"path moved.nrrd --from {text(start)} --to {text(end)} -o moved.csv")
    moved = positions(read_csv("moved.csv"))
    np.testing.assert_allclose(moved, origin + positions(read_csv("plain.csv")) @ OBLIQUE.T, atol=1e-3)
    np.testing.assert_allclose(moved[[0, -1]], [start, end], rtol=1e-8)


def test_an_unreachable_end_exits_3_and_the_others_are_written(fmlbr):
    mask = np.ones((30, 40), np.uint8)
    mask[:, 20] = 0
    write("mask.png", mask)
    write("tube.nrrd", tubes((30, 40), [((-5, 15), (45, 15), 3)]))
    for job in ["path", "trace"]:
        done = fmlbr(
            f"{job} tube.nrrd --mask mask.png --from 2,15 --to 30,15 --to 16,15 -o p.csv --report r.json", status=3
        )
        assert "30,15 is unreachable" in done.stderr
        assert set(read_csv("p.csv")["path"]) == {1}
        assert [branch["reached"] for branch in json.loads(Path("r.json").read_text())["branches"]] == [False, True]


def test_a_trace_through_no_vessel_exits_3_and_every_output_says_so(fmlbr, flat):
    done = fmlbr(
        "trace flat.nrrd --from 2,2 --to 30,5 -o p.vtp -o p.mrk.json -o p.swc --picture p.png"
        " --report r.json --branches b.csv",
        status=3,
    )
    assert "no vessel" in done.stderr
    (doubt,) = json.loads(Path("r.json").read_text())["doubts"]
    assert (doubt["path"], doubt["start"]) == (0, None)


def test_path_writes_its_distance_map_to_an_image_format(fmlbr, flat):
    fmlbr("path flat.nrrd --from 2,2 --to 5,5 -o by_path.nrrd")
    fmlbr("distance flat.nrrd --from 2,2 -o d.nrrd")
    np.testing.assert_array_equal(read("by_path.nrrd"), read("d.nrrd"))


def test_trace_reports_what_it_found_and_quiet_silences_it(fmlbr, fork):
    assert "--vessels bright --radius " in fmlbr("trace fork.nrrd --from 12,40 --to 95,17 -o v.csv").stdout
    assert Path("v.csv").read_text().startswith("path,x,y,distance,radius\n")
    done = fmlbr("trace fork.nrrd --from 12,40 --to 95,17 -o quiet.csv --quiet")
    assert done.stdout + done.stderr == ""
    assert Path("quiet.csv").read_text() == Path("v.csv").read_text()


def test_each_option_of_trace_changes_its_result(fmlbr, fork):
    write("straight.nrrd", tubes((80, 110), [((12, 40), (95, 17), 3)]))
    results = set()
    options = ["", "--vessels dark", "--radius 1:2", "--contrast 900", "--anisotropy 1", "--lifted", "--order 2"]
    options += ["--scheme fm8", "--vesselness straight.nrrd", "--via 60,45"]
    for option in options:
        fmlbr(f"trace fork.nrrd --from 12,40 --to 95,17 -o v.csv {option}")
        results.add(Path("v.csv").read_text())
    assert len(results) == len(options)


@pytest.mark.parametrize("dtype", [np.uint8, np.int8, np.uint16, np.int16, np.uint32, np.int64, np.float64])
def test_every_pixel_type_gives_the_same_vessel(fmlbr, dtype):
    image = np.round(tubes((80, 110), FORK_2D) / 2)
    write("float.nrrd", image)
    write("typed.nrrd", image.astype(dtype))
    for name in ["float", "typed"]:
        fmlbr(f"trace {name}.nrrd --from 12,40 --to 95,17 -o {name}.csv")
    np.testing.assert_allclose(read_csv("typed.csv").tolist(), read_csv("float.csv").tolist(), atol=1e-3)


def test_a_tube_measures_the_same_along_fine_and_coarse_axes(fmlbr):
    spacing = (0.5, 0.5, 1.5)
    for start, end in [((3, 12, 12), (21, 12, 12)), ((12, 12, 3), (12, 12, 21))]:
        step = np.subtract(end, start)
        write("tube.nrrd", tubes((17, 49, 49), [(start - step, end + step, 2)], spacing), spacing)
        fmlbr(f"trace tube.nrrd --from {text(start)} --to {text(end)} --report r.json")
        (branch,) = json.loads(Path("r.json").read_text())["branches"]
        assert branch["length"] == pytest.approx(18, rel=0.02)
        assert branch["mean_radius"] == pytest.approx(2, abs=0.3)


def test_a_constant_image_has_no_vessels(fmlbr, flat):
    assert "no vessels" in fmlbr("segment flat.nrrd -o m.nrrd -o t.vtp -o t.swc --surface s.ply --picture p.png").stderr
    assert not read("m.nrrd").any()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_bar_is_drawn_on_a_terminal_only(fmlbr):
    write("big.mha", speeds((1500, 1500)))
    line = "distance big.mha --from 0,0 -o d.mha"
    assert fmlbr(line).stderr == ""
    ours, theirs = os.openpty()
    with subprocess.Popen([fmlbr.command, *line.split()], stderr=theirs) as process:
        os.close(theirs)
        assert b"%" in os.read(ours, 4096)
    os.close(ours)
    assert process.returncode == 0
