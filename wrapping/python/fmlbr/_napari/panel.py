"""The dock widget: it turns clicks and buttons into jobs, and shows what they find."""

from __future__ import annotations

from functools import partial
from typing import Any

import napari
import numpy as np
from qtpy import QtWidgets as Qt

from .._native import Job
from .._options import get_table
from .._results import Tree
from .clicks import Clicks
from .overlay import Overlay, mark_doubts
from .profile import Profile
from .runner import Runner
from .scene import Scene, guess_depth_axis
from .work import FORMATS, Finder, Found, to_view

COLUMNS = ("Branch", "Length", "Diameter", "Narrowed %", "Tortuosity", "Label")
HINT = "Click along a vessel. Drag a click to move it."


def _make_choice(*items: tuple[str, Any]) -> Qt.QComboBox:
    box = Qt.QComboBox()
    for text, value in items:
        box.addItem(text, value)
    return box


class VesselPanel(Qt.QWidget):
    def __init__(self, napari_viewer: napari.Viewer) -> None:
        super().__init__()
        self.viewer = napari_viewer
        self.layer: Any = None
        self.found: Found | None = None
        self.runner, self.overlay, self._finder = Runner(), Overlay(self.viewer), Finder()
        self._clicks: dict[Any, Clicks] = {}
        self._scene: Scene | None = None
        self._build()
        self._connect()
        self._list_layers()

    def _build(self) -> None:
        self.source, self.depth = _make_choice(), _make_choice()
        self.options: dict[str, Any] = {
            "channel": _make_choice(("automatic", None), ("red", 0), ("green", 1), ("blue", 2)),
            "vessels": _make_choice(("automatic", None), ("bright", "bright"), ("dark", "dark")),
            **{keyword: Qt.QLineEdit() for keyword in ("radius", "contrast", "prune")},
        }
        self._form = Qt.QFormLayout()
        self._form.addRow("Layer", self.source)
        self._form.addRow("Depth", self.depth)
        for keyword, editor in self.options.items():
            self._form.addRow(keyword.title(), editor)
            editor.setToolTip(get_table()[keyword].help)
            if isinstance(editor, Qt.QLineEdit):
                editor.setPlaceholderText(f"automatic, or {get_table()[keyword].form}")

        names = ("Trace by clicking", "Undo", "Clear", "Find all", "Save...", "Cancel")
        self.buttons = {name: Qt.QPushButton(name) for name in names}
        self.bar = Qt.QProgressBar()
        self.message = Qt.QLabel()
        self.message.setWordWrap(True)
        self.table = Qt.QTableWidget(0, len(COLUMNS))
        self.table.setHorizontalHeaderLabels(COLUMNS)
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(Qt.QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(Qt.QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(Qt.QAbstractItemView.SelectionMode.SingleSelection)
        self.profile = Profile()

        grid = Qt.QGridLayout()
        for place, button in enumerate(self.buttons.values()):
            grid.addWidget(button, *divmod(place, 3))
        column = Qt.QVBoxLayout(self)
        column.addLayout(self._form)
        column.addLayout(grid)
        for widget, stretch in ((self.bar, 0), (self.message, 0), (self.table, 2), (self.profile, 3)):
            column.addWidget(widget, stretch)
        self.setMinimumWidth(430)
        self._show_busy(False)

    def _connect(self) -> None:
        actions = (self._start_clicking, self._undo, self._clear, self._find_all, self._ask_to_save, self._cancel)
        for button, action in zip(self.buttons.values(), actions, strict=True):
            button.clicked.connect(action)
        self.source.activated.connect(self._choose_layer)
        self.depth.activated.connect(self._follow_scene)
        for editor in self.options.values():
            (editor.returnPressed if isinstance(editor, Qt.QLineEdit) else editor.activated).connect(self._repeat)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self.runner.progressed.connect(self._show_progress)
        self.runner.failed.connect(self._show_error)
        self.runner.busy.connect(self._show_busy)
        self.viewer.layers.events.inserted.connect(self._list_layers)
        self.viewer.layers.events.removed.connect(self._list_layers)
        self.viewer.dims.events.point.connect(self._follow_scene)

    # What the jobs work on.

    def _list_layers(self) -> None:
        kinds = (napari.layers.Image, napari.layers.Labels)
        self._sources = [each for each in self.viewer.layers if isinstance(each, kinds) and not self.overlay.made(each)]
        self._clicks = {each: clicks for each, clicks in self._clicks.items() if each in self._sources}
        self.source.clear()
        self.source.addItems([layer.name for layer in self._sources])
        self.source.setCurrentIndex(self._sources.index(self.layer) if self.layer in self._sources else 0)
        self._choose_layer()

    def _choose_layer(self) -> None:
        layer = self._sources[self.source.currentIndex()] if self._sources else None
        for button in list(self.buttons.values())[:4]:
            button.setEnabled(layer is not None)
        if layer is None:
            self.message.setText("Open an image, or a layer of labels.")
        if layer is self.layer:
            return
        self._watch(self.layer, "disconnect")
        self._watch(layer, "connect")
        self.layer = layer
        self.depth.clear()
        self.depth.addItem("none: 2D frames", None)
        if layer is not None:
            for axis in range(layer.ndim - 2):
                self.depth.addItem(f"axis {layer.axis_labels[axis]}", axis)
            depth = guess_depth_axis(layer)
            self.depth.setCurrentIndex(0 if depth is None else depth + 1)
            is_shape = isinstance(layer, napari.layers.Labels)
            self.buttons["Find all"].setText("Find centerlines" if is_shape else "Find all vessels")
            taken = get_table(Job.centerlines if is_shape else Job.segment)
            shown = {editor: keyword in taken for keyword, editor in self.options.items()}
            shown |= {self.options["channel"]: getattr(layer, "rgb", False), self.depth: layer.ndim > 2}
            for editor, is_shown in shown.items():
                editor.setVisible(is_shown)
                self._form.labelForField(editor).setVisible(is_shown)
        self._follow_scene()

    def _watch(self, layer: Any, verb: str) -> None:
        if layer is not None:
            getattr(layer.events.data, verb)(self._on_new_pixels)
            for name in ("scale", "translate", "rotate", "shear", "affine", "units"):
                getattr(getattr(layer.events, name), verb)(self._follow_scene)

    def get_scene(self) -> Scene:
        return Scene.of(self.layer, self.viewer, self.depth.currentData())

    def _get_options(self) -> dict[str, Any]:
        taken = get_table(Job.centerlines if self.get_scene().is_shape else Job.segment)
        options = {
            keyword: (editor.text().strip() or None) if isinstance(editor, Qt.QLineEdit) else editor.currentData()
            for keyword, editor in self.options.items()
            if keyword in taken
        }
        return options if getattr(self.layer, "rgb", False) else {**options, "channel": None}

    def _get_clicks(self) -> Clicks | None:
        clicks = self._clicks.get(self.layer)
        return clicks if clicks is not None and clicks.layer in self.viewer.layers else None

    def _get_points(self, scene: Scene) -> Any:
        clicks = self._get_clicks()
        return clicks.get_points(scene) if clicks else np.empty((0, len(scene.axes)))

    def _on_new_pixels(self) -> None:
        self.runner.submit("forgetting", self._finder.forget, lambda nothing: None)
        self._scene = None
        self._follow_scene()

    def _follow_scene(self) -> None:
        """A result belongs to one frame of one layer. Each frame keeps its own clicks."""
        scene = None if self.layer is None else self.get_scene()
        if scene != self._scene:
            self._scene = scene
            self._drop_result()
            if scene is not None:
                if clicks := self._get_clicks():
                    scene.place(clicks.layer)
                self._trace()

    # The buttons.

    def _start_clicking(self) -> None:
        layer = self.layer
        if self._get_clicks() is None:

            def get_scene() -> Scene | None:
                if layer not in self._sources:
                    return None
                # A click on this layer's points brings the panel back to it.
                self.source.setCurrentIndex(self._sources.index(layer))
                self._choose_layer()
                return self.get_scene()

            self._clicks[layer] = Clicks(
                self.viewer,
                self.get_scene(),
                get_scene,
                lambda: self.options["vessels"].currentData() == "dark",
                self._trace,
            )
        self.viewer.layers.selection.active = self._clicks[layer].layer
        self._clicks[layer].layer.mode = "pan_zoom"
        self.message.setText(HINT)

    def _undo(self) -> None:
        if clicks := self._get_clicks():
            clicks.undo()

    def _clear(self) -> None:
        self._drop_result()
        if clicks := self._get_clicks():
            clicks.clear()

    def _cancel(self) -> None:
        self.runner.cancel()
        self.message.setText("Cancelled. The clicks are kept.")

    def _repeat(self) -> None:
        if self.found is not None and isinstance(self.found.result, Tree):
            self._find_all()
        else:
            self._trace()

    def _trace(self) -> None:
        if self.layer is None:
            return
        scene = self.get_scene()
        points = self._get_points(scene)
        if len(points) > 1:
            self.runner.submit("finding", partial(self._finder.trace, scene, points, self._get_options()), self._show)
        else:
            self._drop_result()
            self.message.setText(HINT if self._get_clicks() else "")

    def _find_all(self) -> None:
        scene = self.get_scene()
        work = partial(Finder.find_all, scene, self._get_points(scene), self._get_options())
        self.runner.submit("finding", work, self._show)

    def _ask_to_save(self) -> None:
        file, chosen = Qt.QFileDialog.getSaveFileName(self, "Save", "", ";;".join(FORMATS))
        if file:
            self.save(file, chosen)

    def save(self, file: str, chosen: str) -> None:
        """`chosen` is one of FORMATS. Its first extension is added to a name that has none."""
        if self.found is not None:
            file += "" if "." in file.replace("\\", "/").rpartition("/")[2] else chosen.split("*")[1].strip(" )")
            work = partial(self.found.save, file, FORMATS[chosen], max(self.table.currentRow(), 0))
            self.runner.submit(f"saving {file}", work, lambda nothing: self.message.setText(f"Saved {file}"))

    # What is shown.

    def _drop_result(self) -> None:
        self.runner.cancel("finding", "straightening")
        self.found = None
        self.overlay.clear()
        self.table.setRowCount(0)
        self.profile.show_line(None)
        self.buttons["Save..."].setEnabled(False)

    def _show(self, found: Found) -> None:
        self.table.setRowCount(0)
        self.found, lines = found, found.lines
        self.overlay.show(found)
        self.table.setRowCount(len(lines))
        for row, line in enumerate(lines):
            narrowed = line.narrowing.percent_by_diameter if line.narrowing else np.nan
            measures = (
                (line.length, ".4g"),
                (2 * line.mean_radius, ".3g"),
                (narrowed, ".0f"),
                (line.tortuosity, ".2f"),
            )
            cells = [
                row,
                *("" if np.isnan(value) else format(value, form) for value, form in measures),
                line.label or "",
            ]
            for column, cell in enumerate(cells):
                self.table.setItem(row, column, Qt.QTableWidgetItem(str(cell)))
        self.table.setColumnHidden(COLUMNS.index("Label"), not found.scene.is_shape)
        self.table.resizeColumnsToContents()
        self.buttons["Save..."].setEnabled(True)
        self.message.setText(self._describe(found))
        if lines:
            self.table.selectRow(int(np.argmax(np.nan_to_num([line.length for line in lines]))))

    def _describe(self, found: Found) -> str:
        reached = [line for line in found.lines if line.reached]
        reasons = list(dict.fromkeys(doubt.reason for doubt in found.result.doubts))
        if not reached or len(reached) < len(found.lines):
            return f"No line was found: {reasons[0] if reasons else 'nothing joins the clicks, or there is no vessel'}."
        summary = f"{len(reached)} branches, " if len(reached) > 1 else ""
        summary += f"{sum(line.length for line in reached):.4g}{self._get_unit(' {}')} long."
        return f"{summary} In doubt (magenta): {reasons[0]}." if reasons else summary

    def _get_unit(self, form: str) -> str:
        unit = self.found.result.unit if self.found else "unknown"
        return "" if unit == "unknown" else form.format("pixels" if unit == "pixel" else unit)

    def _show_chosen(self) -> None:
        found, rows = self.found, self.table.selectionModel().selectedRows()
        self.runner.cancel("straightening")
        if found is None or not rows:
            self.profile.show_line(None)
            return
        row = rows[0].row()
        self.overlay.colour(found, row)
        self.profile.show_line(found.lines[row], mark_doubts(found)[row], self._get_unit(" ({})"), found.scene.is_flat)
        if found.lines[row].length > 0:
            self.runner.submit(
                "straightening", lambda progress: to_view(found.straighten(row, progress)), self.profile.show_view
            )

    def _show_progress(self, stage: str, fraction: float) -> None:
        self.bar.setFormat(f"{stage} %p%")
        self.bar.setValue(round(100 * fraction))

    def _show_busy(self, is_busy: bool) -> None:
        self.buttons["Cancel"].setEnabled(is_busy)
        self.buttons["Save..."].setEnabled(self.found is not None)
        if not is_busy:
            self.bar.reset()

    def _show_error(self, text: str) -> None:
        self.message.setText(f"Error: {text}")
