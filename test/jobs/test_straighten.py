"""Straightening, on images whose value at each point is known."""

import json
from pathlib import Path

import fmlbr as package
import numpy as np
import pytest
import SimpleITK as sitk
from PIL import Image
from samples import FORK_2D, OBLIQUE, tubes, write

TURN = np.linspace(0, 3 * np.pi, 300)
HELIX = np.c_[10 * np.cos(TURN), 10 * np.sin(TURN), 3 * TURN - 14]


def save_line(name, points, radius=None):
    header = ",".join("xyz"[: points.shape[1]])
    rows = points if radius is None else np.c_[points, np.broadcast_to(radius, len(points))]
    np.savetxt(name, rows, delimiter=",", header=header + ("" if radius is None else ",radius"), comments="")


def write_coordinate(name, axis):
    """An oblique image whose value is one physical coordinate, which linear interpolation gives exactly."""
    spacing, size = np.array([0.8, 1, 1.5]), np.array([76, 61, 41])
    origin = -OBLIQUE @ (spacing * (size - 1) / 2)
    points = origin + (np.stack(np.indices(size[::-1])[::-1], axis=-1) * spacing) @ OBLIQUE.T
    write(name, points[..., axis].astype(np.float32), spacing, origin, OBLIQUE)


def test_cuts_along_a_helix_are_normal_to_it_and_do_not_twist(fmlbr):
    save_line("helix.csv", HELIX)
    places = []
    for axis in range(3):
        write_coordinate("in.nrrd", axis)
        fmlbr("straighten in.nrrd --along helix.csv --width 4 --step 0.5 -o out.nii.gz")
        straight = sitk.ReadImage("out.nii.gz")
        places.append(sitk.GetArrayFromImage(straight))
    places = np.stack(places, axis=-1).astype(float)
    assert (straight.GetSpacing(), straight.GetOrigin()) == ((0.5, 0.5, 0.5), (-2, -2, 0))

    turn = 0.5 * np.arange(len(places)) / np.hypot(10, 3)
    assert turn[-1] == pytest.approx(TURN[-1], abs=0.03)
    np.testing.assert_allclose(places[:, 4, 4], np.c_[10 * np.cos(turn), 10 * np.sin(turn), 3 * turn - 14], atol=0.03)
    across, up = (places[:, 4, 8] - places[:, 4, 0]) / 4, (places[:, 8, 4] - places[:, 0, 4]) / 4
    tangents = np.c_[-10 * np.sin(turn), 10 * np.cos(turn), np.full(len(turn), 3)] / np.hypot(10, 3)
    np.testing.assert_allclose(np.cross(across, up), tangents, atol=0.06)
    twist = ((across[1:] * up[:-1]).sum(axis=1) - (up[1:] * across[:-1]).sum(axis=1)) / 2
    assert abs(twist).sum() < 0.01


def test_the_picture_plots_the_diameter_under_the_view(fmlbr):
    write("fork.png", tubes((80, 110), FORK_2D).astype(np.uint8))
    save_line("line.csv", np.c_[np.linspace(10, 50, 41), np.full(41, 40)], 4 - 2 * (np.arange(41) == 10))
    fmlbr("straighten fork.png --along line.csv -o out.tif --picture p.png --report r.json")
    straight = np.array(Image.open("out.tif"))
    np.testing.assert_array_equal(straight, np.array(Image.open("fork.png"))[28:53, 10:51])
    assert json.loads(Path("r.json").read_text())["settings"]["width"] == 24

    picture = np.array(Image.open("p.png")).astype(int)
    plot = np.argwhere(picture[..., 2] > picture[..., 0] + 150)
    view = np.argwhere(picture[: plot[:, 0].min() - 5].min(axis=2) > 180)
    lowest = plot[plot[:, 0].argmax(), 1]
    assert (lowest - view[:, 1].min()) / np.ptp(view[:, 1]) == pytest.approx(0.25, abs=0.01)


def test_python_takes_a_result_a_line_points_or_a_file(fmlbr):
    image = package.Image(tubes((80, 110), FORK_2D), (0.5, 0.5), (100, 0))
    lines = package.trace(image, (106, 20), [(147, 8.3), (147, 32.5)], output="v.vtp")
    straight = package.straighten(image, lines, path=1, width=10)
    assert straight.spacing == (0.5, 0.5)
    assert straight.array.shape == (21, round(2 * lines[1].length) + 1)
    assert straight.array[10].min() > 170 > 70 > np.median(straight.array[0])
    np.testing.assert_array_equal(package.straighten(image, "v.vtp", path=1, width=10).array, straight.array)
    np.testing.assert_array_equal(package.straighten(image, lines[1], width=10, ras=True).array, straight.array)
    assert package.straighten(image.array, [(0, 3), (9, 3)], width=2).tolist() == image.array[2:5, :10].tolist()
    with pytest.raises(package.InputError, match="no line 2"):
        package.straighten(image, lines, path=2)


def test_a_bad_line_is_refused_with_its_cause(fmlbr):
    write("in.nrrd", np.ones((9, 9, 9), np.int16), origin=(20, 20, 0))
    save_line("ras.csv", np.array([[-22, -22, 1], [-24, -24, 7]]))
    save_line("dot.csv", np.array([[22, 22, 1], [22, 22, 1]]))
    call = "straighten in.nrrd -o out.nrrd"
    assert "--along is missing" in fmlbr.refuses(call)
    assert "--ras" in fmlbr.refuses(f"{call} --along ras.csv")
    assert "no length" in fmlbr.refuses(f"{call} --along dot.csv")
    assert "from 0 to 0" in fmlbr.refuses(f"{call} --along ras.csv --ras --path 1")
    assert "larger step" in fmlbr.refuses(f"{call} --along ras.csv --ras --step 1e-9")
    assert "memory" in fmlbr.refuses(f"{call} --along ras.csv --ras --step 1e-4")
    assert not Path("out.nrrd").exists()
    fmlbr(f"{call} --along ras.csv --ras --picture p.png")
