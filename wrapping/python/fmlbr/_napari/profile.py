"""The straightened view of one line, above a plot of its diameter on the same axis."""

from __future__ import annotations

import numpy as np
from qtpy.QtCore import QLineF, QPointF, QRectF, Qt
from qtpy.QtGui import QColor, QImage, QPainter, QPen
from qtpy.QtWidgets import QWidget

from .._lines import Line
from .overlay import DOUBTFUL, SOUND
from .scene import Array

LEFT, RIGHT, BOTTOM, CAPTION = 40, 8, 18, 20


class Profile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(210)
        self.view: QImage | None = None
        self.line: Line | None = None

    def show_line(self, line: Line | None, doubts: Array | None = None, unit: str = "", is_flat: bool = False) -> None:
        self._is_flat = is_flat
        self.line, self._doubts, self._unit, self.view = line, doubts, unit, None
        self.update()

    def show_view(self, view: Array) -> None:
        grey = np.ascontiguousarray(np.rint(255 * view), np.uint8)
        self.view = QImage(
            grey.tobytes(), grey.shape[1], len(grey), grey.shape[1], QImage.Format.Format_Grayscale8
        ).copy()
        self.update()

    def paintEvent(self, event: object) -> None:
        line = self.line
        if line is None or line.sections is None or self._doubts is None or not line.length > 0:
            return
        sections = line.sections
        diameters = sections.width if self._is_flat else 2 * np.sqrt(sections.area / np.pi)
        diameters = np.where(sections.regular, diameters, np.nan)
        top = 1.15 * np.nanmax([*diameters, 2 * line.radii.max()])

        width, height = self.width() - LEFT - RIGHT, self.height() - CAPTION - BOTTOM
        picture = QRectF(LEFT, 0, width, 0.4 * height)
        plot = QRectF(LEFT, picture.bottom() + CAPTION, width, 0.6 * height)
        xs = plot.left() + plot.width() * sections.length / sections.length[-1]
        ys = plot.bottom() - plot.height() * diameters / top

        painter = QPainter(self)
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        if self.view is not None:
            painter.drawImage(picture, self.view)
        painter.drawLine(plot.bottomLeft(), plot.topLeft())
        painter.drawLine(plot.bottomLeft(), plot.bottomRight())
        caption = f"{'Width' if self._is_flat else 'Diameter'} against length{self._unit}"
        painter.drawText(QPointF(LEFT + 6, plot.top() - 4), caption)
        for share in (0, 0.5, 1):
            beside = QRectF(0, plot.bottom() - share * plot.height() - 8, LEFT - 4, 16)
            painter.drawText(beside, Qt.AlignmentFlag.AlignRight, f"{share * top:.3g}")
        below = QRectF(LEFT, plot.bottom(), width, BOTTOM)
        painter.drawText(below, Qt.AlignmentFlag.AlignLeft, "0")
        painter.drawText(below, Qt.AlignmentFlag.AlignRight, f"{line.length:.4g}")
        if line.narrowing is not None:
            painter.setPen(QPen(QColor("orange"), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(xs[line.narrowing.index], plot.top(), xs[line.narrowing.index], plot.bottom()))
            painter.drawText(
                below, Qt.AlignmentFlag.AlignHCenter, f"narrowed by {line.narrowing.percent_by_diameter:.0f}%"
            )
        for i in range(len(xs) - 1):
            painter.setPen(QPen(QColor.fromRgbF(*(DOUBTFUL if self._doubts[i] else SOUND)), 2))
            if np.isfinite(ys[i] + ys[i + 1]):
                painter.drawLine(QLineF(xs[i], ys[i], xs[i + 1], ys[i + 1]))
        painter.end()
