"""Writes the results as Markdown and as JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from harness.results import Figure, Result, Row, Sample

METHOD = (
    "Times are medians of whole-process wall times unless a row says otherwise. Tools take turns,"
    " in an order that rotates from run to run, with `sync` before each timed command and no cache"
    " dropped. Settings are the defaults: the vault and restic sync what they store, and rclone"
    " does not. Creating a repository is not timed. Data is seeded and incompressible, but for the"
    " real tree, and all that is restored is compared with its source. The vault's bytes and"
    " requests are those of `--stats`."
)


@dataclass
class Report:
    folder: Path
    rows: Sequence[Row]
    scale: float
    setting: dict[str, str]
    status: str = "unfinished"
    _results: dict[str, Result] = field(default_factory=dict)

    def record(self, row: Row, sample: Sample) -> None:
        """Adds one repetition and saves, so that a partial run is of use."""
        self._results.setdefault(row.name, Result(row)).samples.append(sample)
        self.save()

    def save(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "results.md").write_text(self.markdown(), encoding="utf-8")
        (self.folder / "results.json").write_text(self.json(), encoding="utf-8")

    def markdown(self) -> str:
        lines = ["# Benchmark", ""]
        if self.scale != 1:
            lines += [f"**At {self.scale:g} of the full size, for which the targets are set.**", ""]
        lines += [
            "| work | runs | figure | measured | target | verdict |",
            "|---|--:|---|--:|--:|---|",
        ]
        for result in self._in_order():
            head = [f"`{result.row.name}`: {result.row.work}", str(len(result.samples))]
            for figure in result.figures():
                lines.append(f"| {' | '.join([*head, *_cells(figure)])} |")
                head = ["", ""]
        lines += ["", "## Method", "", METHOD, ""]
        lines += [f"- `{result.row.name}`: {result.row.method}" for result in self._in_order()]
        lines += ["", "## Machine and versions", ""]
        lines += [f"- {name}: {value}" for name, value in self.setting.items()]
        return "\n".join([*lines, f"- status: {self.status}", ""])

    def json(self) -> str:
        rows = [
            {
                "name": result.row.name,
                "work": result.row.work,
                "method": result.row.method,
                "figures": [_members(figure) for figure in result.figures()],
                "samples": result.samples,
            }
            for result in self._in_order()
        ]
        whole = {
            "status": self.status,
            "scale": self.scale,
            "setting": self.setting,
            "method": METHOD,
            "rows": rows,
        }
        return json.dumps(whole, indent=2, ensure_ascii=False, allow_nan=False) + "\n"

    def _in_order(self) -> list[Result]:
        return [self._results[row.name] for row in self.rows if row.name in self._results]


def _members(figure: Figure) -> Mapping[str, object]:
    value = None if math.isnan(figure.value) else figure.value
    return {**asdict(figure), "value": value, "met": figure.met()}


def _cells(figure: Figure) -> list[str]:
    target = ""
    if figure.at_most is not None:
        target = f"≤ {_with_unit(f'{figure.at_most:g}', figure.unit)}"
    elif figure.at_least is not None:
        target = f"≥ {_with_unit(f'{figure.at_least:g}', figure.unit)}"
    verdict = {True: "met", False: "**missed**", None: ""}[figure.met()]
    return [figure.label, _measured(figure), target, verdict]


def _measured(figure: Figure) -> str:
    if math.isnan(figure.value):
        return "too short to tell"
    decimals = 0 if figure.value >= 100 or not figure.unit else 2
    return _with_unit(f"{figure.value:,.{decimals}f}", figure.unit)


def _with_unit(number: str, unit: str) -> str:
    return number + unit if unit in ("", "×", "%") else f"{number} {unit}"
