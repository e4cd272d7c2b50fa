"""The plug-in as a user meets it. Indices are napari's, (z, y, x); results are in the order x, y, z."""

import json
import threading
from pathlib import Path

import fmlbr
import numpy as np
import pytest
from fmlbr._napari import work
from fmlbr._napari.overlay import CHOSEN, DOUBTFUL
from qtpy.QtCore import QMetaObject, QTimer
from qtpy.QtWidgets import QApplication, QLineEdit

pytestmark = pytest.mark.filterwarnings("ignore:.*in doubt", "ignore:.*unreachable")

ROOT, FORK, UPPER, LOWER = (60, 12), (60, 70), (25, 145), (95, 145)
BRANCHES = [(ROOT, FORK, 5), (FORK, UPPER, 3), (FORK, LOWER, 3)]
BRANCHES_3D = [((10, 32, 8), (16, 32, 40), 4), ((16, 32, 40), (24, 12, 72), 3), ((16, 32, 40), (8, 52, 72), 3)]


def draw(branches, shape=(120, 160), noise=2):
    """Bright tubes, each given as its two ends and its radius."""
    pixels = np.moveaxis(np.indices(shape), 0, -1)
    depth = np.full(shape, -np.inf)
    for start, end, radius in branches:
        step = np.subtract(end, start)
        share = np.clip((pixels - start) @ step / (step @ step), 0, 1)
        depth = np.maximum(depth, radius - np.linalg.norm(pixels - start - share[..., None] * step, axis=-1))
    return (20 + 100 * np.clip(depth + 0.5, 0, 1) + np.random.default_rng(0).normal(0, noise, shape)).astype(np.float32)


def get_ends(user):
    """Of the line as it is drawn."""
    steps = user.get_layer("centerlines").data
    return np.array([steps[0, 0], steps[-1].sum(axis=0)])


def near(points, tolerance=0.6):
    return pytest.approx(np.array(points, float), abs=tolerance)


def test_clicks_extend_a_line_on_one_tracer_and_can_be_moved_and_undone(user, monkeypatch):
    tracers = []
    monkeypatch.setattr(
        work, "Tracer", lambda *given, **named: tracers.append(fmlbr.Tracer(*given, **named)) or tracers[-1]
    )
    user.viewer.add_image(draw(BRANCHES))
    user.press("Trace by clicking")
    user.click(ROOT, FORK)
    assert get_ends(user) == near([ROOT, FORK])
    walls = user.get_layer("walls").data[:, 0]
    assert np.abs(walls[np.abs(walls[:, 1] - 35) < 10, 0] - 60) == pytest.approx(5, abs=0.5)
    user.click(UPPER)
    assert get_ends(user) == near([ROOT, UPPER])
    assert user.panel.profile.view.width() > 100
    assert float(user.panel.table.item(0, 1).text()) == pytest.approx(58 + np.hypot(35, 75), rel=0.03)
    user.photograph("trace")

    centre = user.viewer.scene.camera.center
    user.drag(UPPER, LOWER)
    assert get_ends(user) == near([ROOT, LOWER])
    assert user.viewer.scene.camera.center == pytest.approx(centre)
    user.press("Undo")
    assert get_ends(user) == near([ROOT, UPPER])
    user.press("Undo")
    assert get_ends(user) == near([ROOT, FORK])
    assert len(tracers) == 1

    user.drag((10, 40), (20, 60))
    assert user.viewer.scene.camera.center != pytest.approx(centre)
    assert len(user.get_layer("clicks").data) == 2
    user.press("Clear")
    assert user.panel.found is None
    user.press("Undo")
    assert get_ends(user) == near([ROOT, FORK])


def test_a_stretch_with_no_vessel_has_another_colour(user):
    user.viewer.add_image(draw([((60, 10), (60, 55), 4), ((60, 105), (60, 150), 4)]))
    user.press("Trace by clicking")
    user.click((60, 15), (60, 145))
    lines = user.get_layer("centerlines")
    doubtful = lines.data[np.all(lines.edge_color == DOUBTFUL, axis=1), 0, 1]
    assert 45 < doubtful.min() < 75 and 85 < doubtful.max() < 115
    assert "In doubt" in user.panel.message.text()
    user.photograph("doubt")


def test_results_are_physical_and_follow_the_frame_and_the_channel(user):
    film = np.full((2, 120, 160, 3), 20, np.uint8)
    film[0, ..., 1] = draw([((60, 5), (60, 155), 6)])
    film[1, ..., 1] = draw([((60, 5), (60, 155), 4)])
    film[1, ..., 2] = draw([((60, 5), (60, 155), 2.5)])
    user.viewer.add_image(film, rgb=True, scale=(1, 0.5, 0.5), translate=(0, 100, -30), units=("s", "um", "um"))
    user.press("Trace by clicking")

    def get_radius():
        user.wait()
        return user.panel.found.lines[0].mean_radius

    user.viewer.dims.set_current_step(0, 1)
    user.click((1, 60, 20), (1, 60, 140))
    assert get_radius() == pytest.approx(2, abs=0.3)
    assert user.panel.found.lines[0].points[[0, -1]] == near([(-20, 130), (40, 130)])
    assert get_ends(user) == near([(1, 60, 20), (1, 60, 140)])
    assert "um long" in user.panel.message.text()

    user.viewer.dims.set_current_step(0, 0)
    assert user.panel.found is None
    user.click((0, 60, 20), (0, 60, 140))
    assert get_radius() == pytest.approx(3, abs=0.3)
    user.panel.options["channel"].setCurrentText("blue")
    user.viewer.dims.set_current_step(0, 1)
    assert get_radius() == pytest.approx(1.25, abs=0.3)
    user.viewer.layers[0].scale = (1, 1, 1)
    assert get_radius() == pytest.approx(2.5, abs=0.6)


def test_a_volume_takes_clicks_on_slices_and_in_the_3d_view(user):
    user.viewer.add_image(draw(BRANCHES_3D, (32, 64, 80)), name="scan")
    user.press("Trace by clicking")
    for point in [(10, 32, 8), (16, 32, 40)]:
        user.viewer.dims.set_current_step(0, point[0])
        user.click(point)
    assert get_ends(user) == near([(10, 32, 8), (16, 32, 40)])
    user.photograph("slice")
    user.viewer.dims.ndisplay = 3
    user.viewer.scene.camera.angles = np.add(user.viewer.scene.camera.angles, (10, 15, 10))
    user.pause(0.5)
    user.click((22, 17, 64))
    assert get_ends(user) == near([(10, 32, 8), (22, 17, 64)], 1.5)
    walls = user.get_layer("lumen").data
    assert (walls[20, 22, 56], walls[12, 42, 56]) == (1, 0)
    user.photograph("volume")


@pytest.mark.parametrize("kind", ["image", "labels"])
def test_one_button_finds_every_branch_and_the_table_chooses_one(user, kind):
    image = draw(BRANCHES)
    user.viewer.add_image(image) if kind == "image" else user.viewer.add_labels(7 * (image > 70).astype(np.uint8))
    user.press("Find all")
    assert user.panel.table.rowCount() == 3
    assert user.panel.table.item(0, 5).text() == ("7" if kind == "labels" else "")
    for row, line in enumerate(user.panel.found.lines):
        user.choose_row(row)
        drawn = user.get_layer("centerlines")
        assert drawn.data[np.all(np.isclose(drawn.edge_color, CHOSEN), axis=1), 0, ::-1] == near(line.points[:-1], 1e-3)
        assert user.panel.profile.line is line and user.panel.profile.view is not None
    user.photograph(f"tree-of-{kind}")


def test_an_opened_file_is_saved_in_every_format_in_its_own_place(user):
    header = "NRRD0004\ntype: float\ndimension: 3\nspace: LPS\nsizes: 80 64 32\nendian: little\nencoding: raw\n"
    header += "space directions: (0,0.5,0) (-0.5,0,0) (0,0,0.5)\nspace origin: (100,200,300)\n\n"
    Path("scan.nrrd").write_bytes(header.encode() + draw(BRANCHES_3D, (32, 64, 80)).tobytes())
    user.viewer.open("scan.nrrd", plugin="fmlbr")
    user.press("Trace by clicking")
    for point in [(10, 32, 8), (16, 32, 40)]:
        user.viewer.dims.set_current_step(0, point[0])
        user.click(point)
    for number, name in enumerate(work.FORMATS):
        for pattern in name[name.index("(") + 1 : -1].split():
            if (name[:4], pattern) != ("Mask", "*.png"):
                user.panel.save(file := pattern.replace("*", str(number)), name)
                user.wait()
                assert user.panel.message.text() == f"Saved {file}" and Path(file).stat().st_size > 0
    report = json.loads(Path("5.json").read_text())
    assert report["input"]["unit"] == "mm"
    assert np.array([report["branches"][0][end] for end in ("start", "end")]) == near(
        [(84, 204, 305), (84, 220, 308)], 0.3
    )

    def answer():
        if dialog := QApplication.activeModalWidget():
            dialog.findChild(QLineEdit, "fileNameEdit").setText("by dialog")
            QMetaObject.invokeMethod(dialog, "accept")

    timer = QTimer(interval=300, timeout=answer)
    timer.start()
    user.press("Save...")
    user.wait(Path("by dialog.vtp").exists)
    timer.stop()


def test_a_single_slice_keeps_its_height(user):
    header = "NRRD0004\ntype: float\ndimension: 3\nspace: LPS\nsizes: 160 120 1\nendian: little\nencoding: raw\n"
    header += "space directions: (2,0,0) (0,2,0) (0,0,2)\nspace origin: (100,200,300)\n\n"
    Path("slice.nrrd").write_bytes(header.encode() + draw(BRANCHES).tobytes())
    user.viewer.open("slice.nrrd", plugin="fmlbr")
    user.press("Trace by clicking")
    user.click((0, *ROOT), (0, *FORK))
    assert get_ends(user) == near([(0, *ROOT), (0, *FORK)])
    assert user.panel.found.lines[0].points[0] == near((124, 320), 1.2)
    assert user.panel.found.image.origin[2] == 300 and user.panel.profile.view is not None


def test_an_error_is_a_message_and_loses_no_clicks(user):
    user.viewer.add_image(draw(BRANCHES))
    user.press("Trace by clicking")
    radius = user.panel.options["radius"]
    radius.setText("5:1")
    user.click(ROOT, UPPER)
    assert user.panel.message.text().startswith("Error: `radius` takes")
    radius.setText("1:8")
    radius.returnPressed.emit()
    user.wait()
    assert get_ends(user) == near([ROOT, UPPER])


def test_the_window_answers_while_a_job_runs_and_cancel_stops_it(user, monkeypatch):
    go_on, outcomes = threading.Event(), []

    def held_segment(image, roots, progress, **options):
        def hold(stage, fraction):
            progress(stage, fraction)
            go_on.wait(60)

        outcomes.append("stopped")
        tree = fmlbr.segment(image, roots, progress=hold, **options)
        outcomes[-1] = "finished"
        return tree

    monkeypatch.setattr(work, "segment", held_segment)
    user.viewer.add_image(draw(BRANCHES))
    user.press("Find all", wait=False)
    user.wait(lambda: "growing" in user.panel.bar.format())
    user.press("Cancel", wait=False)
    go_on.set()
    user.wait()
    assert user.panel.found is None and "Cancelled" in user.panel.message.text()
    user.press("Find all")
    assert outcomes == ["stopped", "finished"] and len(user.panel.found.lines) == 3
