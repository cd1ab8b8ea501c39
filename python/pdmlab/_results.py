"""What the calls return, and how Jupyter shows it."""

from __future__ import annotations

import base64
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._values import PathLike

if TYPE_CHECKING:
    import pandas as pd


class Note(UserWarning):
    """What the command would print as a note or a warning."""


@dataclass(frozen=True)
class Picture:
    """A plot or a drawing. Jupyter shows it inline."""

    svg: str = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Writes it as SVG."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg

    def _image(self) -> str:
        # As an image, its styles and ids stay apart from those of the page.
        return f'<p><img src="data:image/svg+xml;base64,{base64.b64encode(self.svg.encode()).decode()}"></p>'


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """One run: its `report` as `--json` prints it, its `table`, its `drawing`, and `notes` on its input."""

    report: dict[str, Any]
    table: pd.DataFrame | None
    drawing: Picture | None
    notes: list[str]

    def _summary(self) -> str:
        report = self.report
        sizes = ", ".join(f"{name} = {report[name]:,}" for name in "NDBM")
        cost = "in memory" if report["ios"] is None else f"{report['ios']:,} I/Os"
        ratio = "" if report["ratio"] is None else f" = {report['ratio']:.3g} × {report['bound']}"
        answer = f"; {report['answer']}" if report["answer"] else ""
        return f"{report['algorithm']} at {sizes}: {cost}{ratio}{', verified' * report['verified']}{answer}"

    def __repr__(self) -> str:
        return f"<Run of {self._summary()}>"

    def _repr_html_(self) -> str:
        drawing = self.drawing._image() if self.drawing else ""
        return (
            _paragraphs([self._summary()]) + drawing + ("" if self.table is None else self.table.to_html(max_rows=10))
        )


@dataclass(frozen=True, eq=False, repr=False)
class Swept:
    """A sweep: its five tables, the plot of each experiment by name, and the remarks that the command prints."""

    results: pd.DataFrame
    fits: pd.DataFrame
    phases: pd.DataFrame
    timings: pd.DataFrame
    plots: dict[str, Picture]
    remarks: list[str]
    summary: pd.DataFrame | None = None

    def _verdicts(self) -> pd.DataFrame:
        return self.fits[["experiment", "algorithm", "family", "bound", "verdict", "constant"]]

    def __repr__(self) -> str:
        return f"<Swept, {len(self.results)} points>\n{self._verdicts().to_string(index=False)}"

    def _repr_html_(self) -> str:
        plots = "".join(plot._image() for plot in self.plots.values())
        return plots + self._verdicts().to_html(index=False, na_rep="") + _paragraphs(self.remarks)


class Judgement(dict[str, Any]):
    """What `pdmlab judge --json` prints, and `effort`. It also has the `results` of its runs, and their `plot`."""

    results: pd.DataFrame
    plot: Picture

    def _repr_html_(self) -> str:
        heading = f"<p><b>{escape(self['algorithm'])} in O({escape(self['bound'])}): {self['verdict']}</b></p>"
        reasons = self["reasons"]
        rows = "".join(
            f'<tr><th>{axis}</th><td>{verdict}</td><td style="text-align: left">{escape(reasons[axis])}</td></tr>'
            for axis, verdict in self["verdicts"].items()
        )
        fitted = [f"The counts follow {self['fitted']}."] if self["fitted"] else []
        notes = [*fitted, self["scope"], *self["remarks"]]
        return f"{heading}<table>{rows}</table>{_paragraphs(notes)}{self.plot._image()}"
