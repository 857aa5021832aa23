"""Matplotlib figures as small images: SVG for the page, PNG for plain notebooks."""

import base64
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any
from urllib.parse import quote

import matplotlib as mpl
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.collections import Collection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

_MOST_VECTOR_MARKS = 600
_PIXELS_PER_INCH = 112


def image_html(figure: Figure, alt: str) -> str:
    """Return the figure as a self-contained ``<img>``."""
    source = quote(_svg(figure), safe=" /:=;,'()+")
    width, height = size(figure)
    # The theme dims, in the dark, every image not marked dark-light.
    return (
        f'<img class="dark-light" alt="{escape(alt)}" width="{width}" '
        f'height="{height}" src="data:image/svg+xml,{source}">'
    )


def size(figure: Figure) -> list[int]:
    """Return the width and height at which a figure is shown, in pixels."""
    return [round(_PIXELS_PER_INCH * x) for x in figure.get_size_inches()]


def png(figure: Figure) -> str:
    """Return a small PNG, in base 64, of a figure that has been drawn before."""
    figure.set_layout_engine("none")  # settling the layout again costs a drawing
    with _lent(figure, FigureCanvasAgg, dpi=150) as canvas:
        pixels, shape = canvas.print_to_buffer()
    picture = Image.frombytes("RGBA", shape, pixels).convert("RGB")
    packed = io.BytesIO()
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(packed, format="png")
    return base64.b64encode(packed.getvalue()).decode()


@contextmanager
def _lent(figure: Figure, kind: type[FigureCanvasBase], dpi: float) -> Iterator[Any]:
    """Give a canvas that draws the figure on white: once, not twice as ``savefig``."""
    own_canvas, own_dpi, own_colour = figure.canvas, figure.dpi, figure.get_facecolor()
    canvas = kind(figure)
    figure.set(dpi=dpi, facecolor="white")
    try:
        yield canvas
    finally:
        figure.set(dpi=own_dpi, facecolor=own_colour, canvas=own_canvas)


def _svg(figure: Figure) -> str:
    """Return compact SVG that is the same at every run."""
    for axes in figure.axes:
        for artist in axes.get_children():
            if _marks(artist) > _MOST_VECTOR_MARKS:
                artist.set_rasterized(True)
    buffer = io.StringIO()
    metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    with (
        mpl.rc_context({"svg.hashsalt": "fracosc", "svg.fonttype": "path"}),
        _lent(figure, FigureCanvasSVG, dpi=170) as canvas,
    ):
        canvas.print_svg(buffer, metadata=metadata)
    svg = buffer.getvalue()
    svg = re.sub(r"<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(r'<g id="[^"]*"', "<g", " ".join(svg.split())).replace("> <", "><")
    # Coordinates are in points: two decimals are finer than any screen.
    svg = re.sub(
        r' [dxy]="[^"]*"', lambda found: re.sub(r"(\.\d\d)\d+", r"\1", found[0]), svg
    )
    # Single quotes need no escaping in the address of an image.
    return svg.replace("'", "&apos;").replace('"', "'")


def _marks(artist: object) -> int:
    """Count the SVG elements that a cloud of points or a mesh would need."""
    if isinstance(artist, QuadMesh):
        return len(artist.get_paths())
    if isinstance(artist, Collection):
        return max(len(artist.get_paths()), len(artist.get_offsets()))  # type: ignore[arg-type]
    if isinstance(artist, Line2D) and artist.get_marker() not in ("None", "none", ""):
        return 0 if artist.get_markevery() else len(artist.get_path().vertices)  # type: ignore[arg-type]
    return 0
