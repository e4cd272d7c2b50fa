"""A real napari window with the plug-in, and a user who works it with the X server's own pointer."""

import os
import subprocess
import time
from pathlib import Path

import napari
import numpy as np
import pytest
from qtpy.QtCore import QPoint
from qtpy.QtWidgets import QApplication


class User:
    def __init__(self, viewer):
        self.viewer = viewer
        self.panel = viewer.window.add_plugin_dock_widget("fmlbr", "Vessels")[1]
        self.canvas = viewer.window._qt_viewer.canvas.native

    def pause(self, seconds=0.1):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            QApplication.processEvents()
            time.sleep(0.005)

    def wait(self, condition=None):
        """Until the condition holds, or else the plug-in is idle."""
        end = time.monotonic() + 120
        self.pause()
        while not (condition() if condition else not self.panel.runner.is_busy):
            assert time.monotonic() < end
            self.pause(0.02)

    def do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], check=True)
        self.pause()

    def point_at(self, widget, place):
        place = widget.mapToGlobal(place)
        self.do("mousemove", place.x(), place.y())

    def press(self, name, wait=True):
        button = self.panel.buttons[name]
        assert button.isEnabled()
        self.pause()
        self.point_at(button, button.rect().center())
        self.do("click", 1)
        if wait:
            self.wait()

    def point_at_pixel(self, index):
        """`index` is into the chosen layer's array."""
        camera, shown = self.viewer.scene.camera, list(self.viewer.dims.displayed)
        away = np.array(self.panel.layer.data_to_world(index))[shown] - camera.center[-len(shown) :]
        if len(shown) == 3:
            away = [-away @ camera.up_direction, away @ np.cross(camera.view_direction, camera.up_direction)]
        down, right = camera.zoom * np.array(away)
        self.point_at(
            self.canvas, QPoint(round(self.canvas.width() / 2 + right), round(self.canvas.height() / 2 + down))
        )

    def click(self, *indices):
        for index in indices:
            self.point_at_pixel(index)
            self.do("click", 1)
            self.wait()

    def drag(self, start, end):
        self.point_at_pixel(start)
        self.do("mousedown", 1)
        for share in (0.5, 1):
            self.point_at_pixel(np.add(start, share * np.subtract(end, start)))
        self.do("mouseup", 1)
        self.wait()

    def choose_row(self, row):
        table = self.panel.table
        table.scrollToItem(table.item(row, 0))
        self.point_at(table.viewport(), table.visualItemRect(table.item(row, 0)).center())
        self.do("click", 1)
        self.wait()

    def get_layer(self, role):
        (layer,) = (layer for layer in self.viewer.layers if layer.name.endswith(role))
        return layer

    def photograph(self, name):
        """Leaves a screenshot in the folder that FMLBR_SCREENSHOTS names, if any."""
        if folder := os.environ.get("FMLBR_SCREENSHOTS"):
            self.pause(0.3)
            self.viewer.window.screenshot(str(Path(folder) / f"{name}.png"), flash=False)


@pytest.fixture
def user(tmp_path, monkeypatch):
    """An exception in a callback would only be shown, so it is collected."""
    monkeypatch.chdir(tmp_path)
    viewer = napari.Viewer()
    errors = []
    monkeypatch.setattr("sys.excepthook", lambda kind, error, trace: errors.append(error))
    user = User(viewer)
    viewer.window.set_geometry(0, 0, 1440, 900)
    user.pause(0.3)
    yield user
    user.wait()
    viewer.close()
    for error in errors:
        raise error
