"""The results for one record, as HTML and as CSV files."""

import base64
import re
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from fracosc_book import _images, _markup
from fracosc_book.own_record import _analysis
from fracosc_book.records import Record
from fracosc_book.style import METHODS

_MOST_LINK_BYTES = 20_000_000
_CAPTION = (
    "The record, the oscillator's exact response, and the spectrum for the same ζ "
    "and β. The dot marks the chosen period."
)
_ALT = (
    "Three panels: ground acceleration and relative displacement against time, "
    "and pseudo-acceleration against period, with the chosen period marked."
)


class Report:
    """An analysis, under the name by which the reader knows the file."""

    def __init__(
        self, record: Record, name: str, period: float, zeta: float, beta: float
    ) -> None:
        self.analysis = _analysis.analyse(record, period, zeta, beta)
        self.period = period
        self.name, self.figure = name, self._draw()
        self.summary = (
            f"{record.acceleration.size} samples, {record.dt:g} s apart. "
            f"Period {period:g} s, ζ = {zeta:g}, β = {beta:g}."
        )
        stem = f"{_plain_stem(name)}_T{period:g}_zeta{zeta:g}_beta{beta:g}"
        tables = {"history": self.analysis.history, "spectrum": self.analysis.spectrum}
        self.files = {
            kind: (f"{stem}_{kind}.csv", _analysis.csv_text(columns))
            for kind, columns in tables.items()
        }

    def html(self, number: str | None = None) -> str:
        """Return the summary, the peaks, the figure and links to the CSV files."""
        rows = "".join(
            f"<tr><td>{heading[0].upper()}{heading[1:].replace('^2', '²')}</td>"
            f'<td class="fracosc-number">{peak:#.4g}</td></tr>'
            for heading, peak in self.analysis.peaks.items()
        )
        figure = _images.image_html(self.figure, _ALT)
        if number is None:
            figure = f'<figure class="fracosc-figure">{figure}</figure>'
        else:
            _markup.check_labels(number, _CAPTION, _ALT)
            figure = _markup.figure_html(number, _CAPTION, figure)
        links = "<br>".join(_link(kind, *file) for kind, file in self.files.items())
        return (
            f"{_markup.stylesheet()}<p>{verbatim(self.name)}: {self.summary}</p>"
            '<div class="fracosc-table" tabindex="0"><table><thead><tr>'
            '<th scope="col">Quantity</th><th scope="col" class="fracosc-number">'
            f"Peak</th></tr></thead><tbody>{rows}</tbody></table></div>"
            f"{figure}<p>{links}</p>"
        )

    def show(self, number: str | None, footer: str) -> None:
        """Display the report, with its peaks in the caption for plain notebooks."""
        title = "Response" if number is None else f"Figure {number}"
        name = self.name.replace("$", r"\$")
        peaks = "; ".join(f"{k} {peak:#.4g}" for k, peak in self.analysis.peaks.items())
        text = f"{_CAPTION} {name}: {self.summary} Peaks: {peaks}."
        html = self.html(number) + footer
        _markup.publish_figure(self.figure, html, title, text.replace("^2", "²"), _ALT)

    def save(self, folder: Path) -> list[Path]:
        """Write the CSV files, numbering their names if those are taken."""
        folder.mkdir(parents=True, exist_ok=True)
        return [_write_new(folder / name, text) for name, text in self.files.values()]

    def _draw(self) -> Figure:
        history, spectrum = self.analysis.history, self.analysis.spectrum
        # Not through pyplot, which would show it again when the cell ends.
        figure = Figure(figsize=(5.6, 5.6), layout="constrained")
        top, middle, bottom = figure.subplots(3)
        time, periods = history["time (s)"], spectrum["period (s)"]
        thin = METHODS["exact"] | {"linewidth": 0.8}
        top.plot(time, history["ground acceleration (m/s^2)"], **thin)
        top.set(xlabel="Time (s)", ylabel=r"$\ddot x_g$ (m/s²)")
        middle.plot(time, 1e3 * history["relative displacement (m)"], **thin)
        middle.set(xlabel="Time (s)", ylabel="$x$ (mm)")
        pseudo, chosen = spectrum["pseudo-acceleration (m/s^2)"], periods == self.period
        bottom.semilogx(periods, pseudo, **METHODS["exact"])
        bottom.plot(periods[chosen], pseudo[chosen], "o", color="#0072B2")
        bottom.set(xlabel="Period $T_n$ (s)", ylabel="$S_a$ (m/s²)", ylim=(0, None))
        bottom.xaxis.set_major_formatter("{x:g}")
        figure.align_ylabels()
        return figure


def verbatim(text: str) -> str:
    """Return HTML for text that neither the browser nor MathJax may interpret."""
    text = "".join(c if c.isprintable() else "\ufffd" for c in text)
    style = "white-space:pre-wrap;overflow-wrap:anywhere;color:inherit;background:none"
    return f'<code style="{style}">{escape(text)}</code>'


def _plain_stem(name: str) -> str:
    """Return a part of a file name that is safe in any folder, shell or sheet."""
    stem = re.sub(r"[\W_]+", "_", name.rpartition(".")[0] or name)
    return stem[:40].strip("_") or "record"


def _link(kind: str, name: str, text: str) -> str:
    if len(text) > _MOST_LINK_BYTES:
        return f"The {kind} is too long for a link: use show_response with save_in."
    data = base64.b64encode(text.encode()).decode()
    return (
        f'<a download="{escape(name)}" href="data:text/csv;base64,{data}" '
        f'style="text-decoration:underline">Save the {kind} as CSV</a>'
    )


def _write_new(path: Path, text: str) -> Path:
    target, copy = path, 1
    while True:
        try:
            with target.open("x", encoding="utf-8") as file:
                file.write(text)
        except FileExistsError:
            copy += 1
            target = path.with_stem(f"{path.stem}_{copy}")
        else:
            return target
