"""The figure style, captioned figures and tables."""

import io
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest
from bs4 import BeautifulSoup
from matplotlib import pyplot as plt
from PIL import Image

from fracosc_book import _markup
from fracosc_book.figures import show, table
from fracosc_book.style import FAMILY, METHODS, legend, use_style

HOSTILE = '</figure><script>alert("x")</script> & <b>'


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    """Collect the HTML of everything displayed, in the book's style."""
    pages = []
    monkeypatch.setattr(
        _markup,
        "publish",
        lambda bundle, *_: pages.append(
            BeautifulSoup(bundle["text/html"], "html.parser")
        ),
    )
    plt.switch_backend("agg")
    with plt.rc_context():
        use_style()
        yield pages
    plt.close("all")


def sine():
    figure, ax = plt.subplots()
    ax.plot(np.sin(np.linspace(0, 9)), **METHODS["exact"])
    ax.set_xlabel(r"""$\omega_n t$, "x's" -- <1""")
    return figure


@pytest.mark.parametrize("styles", [list(METHODS.values()), FAMILY])
def test_styles_differ_in_colour_and_in_dash(styles):
    assert len({style["color"] for style in styles}) == len(styles)
    assert len({style["linestyle"] for style in styles}) == len(styles)


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize("whole", [False, True])
def test_legend_is_inside_the_figure_and_clear_of_the_axes(whole, below):
    figure, axes = plt.subplots(2, figsize=(5.6, 5))
    for ax in axes:
        for style in METHODS.values():
            ax.plot([0, 1], **style)
    box = legend(figure if whole else axes[1], below=below)
    figure.draw_without_rendering()
    extent = box.get_window_extent()
    assert len(box.get_texts()) == len(METHODS)
    assert all(figure.bbox.contains(*corner) for corner in extent.corners())
    assert not any(extent.overlaps(ax.bbox) for ax in axes)


def test_legend_needs_a_label():
    with pytest.raises(ValueError, match="no curve has a label"):
        legend(plt.subplots()[1])


def test_show_numbers_captions_and_closes(shown):
    show(sine(), "4.1", caption=r"For $\beta<1$, at \$5.", alt="A sine.")
    figure = shown[0].find("figure", id="figure-4-1")
    assert figure.figcaption.text == r"Figure 4.1. For \(\beta<1\), at $5."
    assert figure.find(class_="math").text == r"\(\beta<1\)"
    assert figure.find(class_="unbroken").text == r"\(\beta<1\),"
    assert figure.img["alt"] == "A sine."
    svg = ElementTree.fromstring(unquote(figure.img["src"].partition(",")[2]))
    assert svg.get("width") == "403.2pt"
    assert not plt.get_fignums()


def test_a_shown_figure_can_still_be_saved_as_it_was(monkeypatch):
    monkeypatch.setenv("FRACOSC_BOOK_BUILD", "1")
    figure, _ = plt.subplots(dpi=50, facecolor="red")
    show(figure, "1.1", caption="Axes.", alt="Axes.")
    assert figure.dpi == 50
    figure.savefig(file := io.BytesIO())
    picture = Image.open(file).convert("RGB")
    assert (picture.size, picture.getpixel((0, 0))) == ((280, 165), (255, 0, 0))


def test_text_stays_text(shown):
    show(sine(), "1.1", caption=f"{HOSTILE} ${HOSTILE}$", alt=HOSTILE)
    table([HOSTILE], [[HOSTILE]])
    assert not any(page.find(["script", "b"]) for page in shown)
    assert shown[0].img["alt"] == shown[1].th.text == shown[1].td.text == HOSTILE


def test_the_same_figure_gives_the_same_html(shown):
    for _ in range(2):
        show(sine(), "1.1", caption="A sine.", alt="A sine.")
    assert str(shown[0]) == str(shown[1])


def test_a_dense_scatter_stays_small(shown):
    figure, ax = plt.subplots()
    ax.scatter(*np.random.default_rng(0).normal(size=(2, 10_000)), s=2)
    show(figure, "5.1", caption="A cloud.", alt="A cloud.")
    assert len(str(shown[0])) < 200_000


@pytest.mark.parametrize(
    ("name", "value"),
    [("number", 4.1), ("number", '4"'), ("caption", " "), ("alt", None)],
)
def test_a_refused_figure_stays_open(name, value):
    labels = {"number": "4.1", "caption": "A sine.", "alt": "A sine.", name: value}
    with pytest.raises(ValueError, match=name):
        show(sine(), **labels)
    assert plt.get_fignums()


def test_table_formats_and_aligns_numbers(shown):
    table(["Case", r"$\zeta$"], [["a", np.float64(1 / 3)], ["b", "−2.0 %"]])
    numbers = [cell.text for cell in shown[0].select(".fracosc-number")]
    assert numbers == [r"\(\zeta\)", "0.3333", "−2.0 %"]


def test_table_refuses_a_ragged_row():
    with pytest.raises(ValueError, match="row 1 has 1 cells, but the header has 2"):
        table(["a", "b"], [[1, 2], [3]])
