"""A reader's change never stops a chapter, and a wrong helper always does."""

import os
import re

import pytest
from browsing import ROOT
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook
from running import (
    NOTEBOOKS,
    downloaded,
    kernel,
    reader_environment,
    short,
    source,
    tags,
)

from fracosc_book._publish import myst

# A parameter, with the range that its comment invites.
INVITED = re.compile(r"^(\w+) = .*#.*try (\S*\d) to (\S*\d).*$", re.MULTILINE)
LOW, HIGH = r"\1 = \2", r"\1 = \3"


@pytest.fixture(scope="module")
def run_all(tmp_path_factory):
    with kernel(tmp_path_factory.mktemp("reader"), reader_environment()) as run_all:
        yield run_all


def change(notebook, end):
    changes = 0
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source, count = INVITED.subn(end, cell.source)
            changes += count
    assert changes, "no parameter has a comment such as: try 0.1 to 0.9"
    # The axes are then set by the opening frame alone, which is quick and repeats.
    hurry = "import fracosc_book.explorers as _e; _e._LIVE_HEAD_START = 0"
    notebook.cells.insert(0, new_code_cell(hurry))
    return notebook


def captions(outputs):
    texts = (output.get("data", {}).get("text/plain", "") for output in outputs)
    return dict(text.split(". ", 1) for text in texts if re.match(r"Figure \d", text))


@pytest.mark.parametrize("name", NOTEBOOKS, ids=short)
def test_a_source_runs_at_the_top_of_its_ranges(name, run_all):
    notebook = change(source(name), HIGH)
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    names = [name for text in prose for name in myst.quoted(text)]
    notebook.cells.append(new_code_cell(f"print({', '.join(names)}, sep='\\n')"))
    outputs = run_all(notebook)
    assert not re.search(r"\b(nan|inf)\b", outputs[-1].text)
    for cell in notebook.cells:
        if {"solution", "hide-cell"} <= tags(cell):
            shown = [x for x in cell.outputs if x.get("name") != "stderr"]
            html = [x.get("data", {}).get("text/html", "") for x in shown]
            assert all(text.startswith("<details>") for text in html), cell.source


@pytest.mark.parametrize("name", NOTEBOOKS, ids=short)
def test_a_download_runs_alone_at_the_bottom_of_its_ranges(name, built_book, run_all):
    notebook = downloaded(built_book, name)
    before = captions(x for cell in notebook.cells for x in cell.get("outputs", []))
    after = captions(run_all(change(notebook, LOW)))
    assert list(after) == list(before) != []


def test_captions_and_notes_follow_a_change(run_all):
    notebook = source("book/intro")
    [cell] = [cell for cell in notebook.cells if "parameters" in tags(cell)]
    cell.source = "zeta, beta = 0.07, 1"  # where the closed form is exact
    outputs = run_all(notebook)
    assert r"$\zeta = 0.07$ and $\beta = 1$" in captions(outputs)["Figure 0.1"]
    assert outputs[-1].data["text/plain"].startswith("The text describes ζ = 0.05")


def test_a_chapter_inherits_nothing_from_the_one_before(run_all):
    first = """
from fracosc_book import solutions, style
style.use_style()
solutions.fold_solutions()
zeta = 1
open("result.csv", "w").close()
"""
    second = """# Solution
import matplotlib, os
print("zeta" in globals(), matplotlib.rcParams["axes.grid"], os.listdir())
"""
    for code in (first, second):
        outputs = run_all(new_notebook(cells=[new_code_cell(code)]))
    assert "".join(output.text for output in outputs) == "False False []\n"


def test_a_wrong_helper_fails_a_named_claim(tmp_path):
    helper = (ROOT / "fracosc_helpers.py").read_text(encoding="utf-8")
    wrong = helper.replace("0.85 *", "0.84 *")
    assert wrong != helper
    (tmp_path / "fracosc_helpers.py").write_text(wrong, encoding="utf-8")
    with (
        kernel(tmp_path, os.environ | {"PYTHONPATH": str(tmp_path)}) as run_all,
        pytest.raises(CellExecutionError, match="This claim failed: [a-z]"),
    ):
        run_all(source("book/06_error_analysis"))
