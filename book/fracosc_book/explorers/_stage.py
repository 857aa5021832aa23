"""An explorer's axes, drawn once by Matplotlib, and the curves laid over them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from html import escape
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from fracosc_book import _images
from fracosc_book.explorers import _paths
from fracosc_book.explorers._parts import Curve, Frame, Panel
from fracosc_book.explorers._paths import Points
from fracosc_book.style import SETTINGS, legend

# Curves of the same panel, style and rank share a <path> from frame to frame.
Slot = tuple[int, str, int]

_MOST_LABELS = 10


def panels_for(frame: Frame, panels: Sequence[Panel], *, strict: bool) -> list[Panel]:
    """Return panels that can show the frame, with no limit that a curve passes.

    If ``strict``, refuse the frame instead of giving up a limit.
    """
    panels = list(panels)
    for curve in frame.curves:
        if not 0 <= curve.panel < len(panels):
            raise ValueError(
                f"panel must be from 0 to {len(panels) - 1}, got {curve.panel!r}"
            )
        name = f"curve {curve.style.get('label', '')!r} in panel {curve.panel}"
        for axis, values in zip("xy", _without_gaps(curve).T, strict=True):
            panel = panels[curve.panel]
            limits, log = getattr(panel, f"{axis}lim"), getattr(panel, f"{axis}log")
            if limits is None:
                bad = _undrawable(values, log)
                problem = f"which the axis cannot show; give {axis}lim and"
            elif not panel.cut:
                bad = np.abs(_fraction(values, limits, log) - 0.5) > 0.5 + _paths.SLACK
                problem = f"outside {axis}lim={limits}; widen the limits or"
            else:
                continue
            if bad.any() and strict:
                worst = max(values[bad], key=abs)
                raise ValueError(
                    f"{name} reaches {axis} = {worst:g}, {problem} set cut=True"
                )
            if bad.any():
                free: dict[str, Any] = {f"{axis}lim": None}
                panels[curve.panel] = replace(panel, **free)
    return panels


class Stage:
    """Axes wide enough for the frames given, with a place for each curve."""

    def __init__(
        self, panels: Sequence[Panel], frames: Iterable[Frame], name: str, alt: str
    ) -> None:
        self.panels, self._name = panels, name
        curves = [pair for frame in frames for pair in _slots(frame)]
        self._styles = {slot: curve.style for slot, curve in curves}
        with mpl.rc_context(SETTINGS):
            figure, axes = self._draw([curve for _, curve in curves])
            self.image = _images.image_html(figure, alt)
        # Drawing settled the layout. Freeze it, so that the overlay matches the image.
        figure.set_layout_engine("none")
        self._figure = figure, axes
        self._size = figure.get_size_inches() * 72 * _paths.UNITS_PER_POINT
        self._limits = [(ax.get_xlim(), ax.get_ylim()) for ax in axes]
        # SVG measures y downwards.
        self._boxes = [
            np.rint(np.abs(ax.get_position().get_points() - [0, 1]) * self._size)
            for ax in axes
        ]
        self._markers = ""
        self._layers: list[tuple[Slot, bool, str]] = []
        for slot in sorted(self._styles, key=lambda slot: slot[0]):
            self._add_layers(slot)

    def holds(self, frame: Frame) -> bool:
        """Tell whether the frame fits, or needs a new stage."""
        for slot, curve in _slots(frame):
            panel = self.panels[curve.panel]
            free = [panel.xlim is None, panel.ylim is None]
            outside = np.abs(self._in_square(curve) - 0.5) > 0.5 + _paths.SLACK
            if slot not in self._styles or outside[:, free].any():
                return False
        return True

    def paths(self, frame: Frame) -> list[str]:
        """Return the ``d`` of each moving path, in the order of the overlay."""
        points = {slot: self._in_square(curve) for slot, curve in _slots(frame)}
        return [
            (_paths.marker_path if marks else _paths.line_path)(
                points[slot], self._boxes[slot[0]]
            )
            if slot in points
            else ""
            for slot, marks, _ in self._layers
        ]

    def overlay(self, frame: Frame) -> str:
        """Return the frame's curves as SVG that fits over ``image``."""
        groups = [""] * len(self.panels)
        for (slot, _, look), path in zip(self._layers, self.paths(frame), strict=True):
            label = escape(str(self._styles[slot].get("label", "")))
            groups[slot[0]] += (
                f'<path class="fracosc-curve" data-label="{label}" {look} d="{path}"/>'
            )
        body = "".join(
            f'<g class="fracosc-panel" {self._geometry(index)}>{group}</g>'
            for index, group in enumerate(groups)
        )
        return (
            f'<svg viewBox="0 0 {self._size[0]:g} {self._size[1]:g}" fill="none" '
            f'stroke-linejoin="round" aria-hidden="true"><defs>{self._markers}</defs>'
            f"{body}</svg>"
        )

    @contextmanager
    def still(self, frame: Frame) -> Iterator[Figure]:
        """Lend the Matplotlib figure, with the frame's curves drawn into it."""
        figure, axes = self._figure
        with mpl.rc_context(SETTINGS), ExitStack() as drawn:
            for curve in frame.curves:
                ax, points = axes[curve.panel], self._in_square(curve)
                # Far outside the axes, a line overflows the renderer.
                x, y = np.clip(points, -1e3, 1e3).T
                line = Line2D(x, y, transform=ax.transAxes, **curve.style)
                drawn.callback(ax.add_artist(line).remove)
            yield figure

    def _draw(self, curves: Sequence[Curve]) -> tuple[Figure, list[Axes]]:
        default = 2.9 if len(self.panels) == 1 else 2.1
        heights = [panel.height or default for panel in self.panels]
        figure = Figure(figsize=(SETTINGS["figure.figsize"][0], sum(heights) + 0.35))
        axes = list(
            figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
        )
        for index, (ax, panel) in enumerate(zip(axes, self.panels, strict=True)):
            _dress(ax, panel, [curve for curve in curves if curve.panel == index])
        for slot, style in self._styles.items():
            # An empty line stands for the moving curve in the legend.
            axes[slot[0]].add_line(Line2D([], [], **style))
        labels = {label for ax in axes for label in ax.get_legend_handles_labels()[1]}
        if len(labels) > _MOST_LABELS:
            raise ValueError(
                f"the legend would have {len(labels)} entries; keep labels the same "
                "in every frame, and put changing numbers in the readout"
            )
        if labels:
            legend(figure)
        figure.align_ylabels([ax for ax in axes if ax.get_aspect() == "auto"])
        return figure, axes

    def _add_layers(self, slot: Slot) -> None:
        style = self._styles[slot]
        if look := _paths.line_attributes(style):
            self._layers.append((slot, False, look))
        name = f"{self._name}-marker-{len(self._layers)}"
        if marker := _paths.marker_element(style, name):
            self._markers += marker
            self._layers.append((slot, True, f'style="marker:url(#{name})"'))

    def _in_square(self, curve: Curve) -> Points:
        panel, (xlim, ylim) = self.panels[curve.panel], self._limits[curve.panel]
        x, y = curve.points.T
        return np.column_stack(
            [_fraction(x, xlim, panel.xlog), _fraction(y, ylim, panel.ylog)]
        )

    def _geometry(self, index: int) -> str:
        """Return the attributes that map a panel's paths back to values."""
        panel, (xlim, ylim) = self.panels[index], self._limits[index]
        (left, bottom), (right, top) = self._boxes[index]
        return (
            f'data-box="{left:g} {top:g} {right:g} {bottom:g}" '
            f'data-xlim="{xlim[0]} {xlim[1]}" data-ylim="{ylim[0]} {ylim[1]}" '
            f'data-xscale="{"log" if panel.xlog else "linear"}" '
            f'data-yscale="{"log" if panel.ylog else "linear"}"'
        )


def _dress(ax: Axes, panel: Panel, curves: Sequence[Curve]) -> None:
    """Give the axes their scales, labels, background and limits."""
    scales = ["log" if log else "linear" for log in (panel.xlog, panel.ylog)]
    ax.set(xscale=scales[0], yscale=scales[1], xlabel=panel.xlabel, ylabel=panel.ylabel)
    if panel.background:
        panel.background(ax)
    if [ax.get_xscale(), ax.get_yscale()] != scales:
        raise ValueError("a background must not change the scales; use xlog and ylog")
    # Fixed limits go first, so that Matplotlib never scales to 1e300.
    for axis, limits in enumerate([panel.xlim, panel.ylim]):
        if limits:
            ax.set(**{"ylim" if axis else "xlim": limits})
            continue
        for curve in curves:
            values = _without_gaps(curve)[:, [axis, axis]]
            values = values[~_undrawable(values[:, 0], scales[axis] == "log")]
            ax.update_datalim(values, updatex=axis == 0, updatey=axis == 1)
        ax.autoscale(axis="y" if axis else "x")
    if panel.equal:
        ax.set_aspect("equal", adjustable="box")


def _slots(frame: Frame) -> Iterator[tuple[Slot, Curve]]:
    seen: Counter[tuple[int, str]] = Counter()
    for curve in frame.curves:
        kind = (curve.panel, repr(sorted(curve.style.items())))
        seen[kind] += 1
        yield (*kind, seen[kind]), curve


def _without_gaps(curve: Curve) -> Points:
    points: Points = curve.points[~np.isnan(curve.points).any(axis=1)]
    return points


def _undrawable(values: Points, log: bool) -> NDArray[np.bool_]:
    return ~np.isfinite(values) | (log & (values <= 0))


def _fraction(values: Points, limits: tuple[float, float], log: bool) -> Points:
    """Return how far along an axis each value lies, from 0 to 1."""
    low, high = np.log(limits) if log else limits
    with np.errstate(divide="ignore", over="ignore"):
        if log:
            values = np.log(np.maximum(values, 0))
        return (values - float(low)) / float(high - low)
