"""What an experiment has found so far, and results.tsv."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from skcli.experiment.job_state import FileHashes, JobState
from skcli.experiment.plan import Cell, Experiment, Selection, written
from skcli.experiment.selection import Selector
from skcli.files.output import text_output
from skcli.files.spreadsheet_cells import guarded
from skcli.learn.pictures.figures import literal

_FIRST_COLUMNS = ("job", "dataset", "algo", "kernel", "evaluation", "status")


@dataclass(frozen=True)
class Result:
    """A job with one of its evaluations, if it has any."""

    cell: Cell
    evaluation: str
    #: "done", "failed" or "pending".
    status: str
    error: str
    #: Empty until there is a matrix.
    matrix: dict[str, Any]
    pictures: list[Path]
    summary: dict[str, Any] | None
    #: Set if this is the choice among a dataset's kernels. `cell` is then the first of them.
    selection: Selection | None = None

    @property
    def kernel(self) -> str:
        return self.selection.title if self.selection else self.cell.kernel


def collect(experiment: Experiment, hashes: FileHashes) -> list[Result]:
    results = []
    for cell in experiment.cells:
        state, info = JobState(cell, hashes), {}
        if stored := state.matrix:
            info = {
                "records": stored.shape[0],
                "method": stored.method,
                "exact": stored.exact,
                "estimated_error": stored.estimated_error,
                "seconds": round(stored.seconds, 3),
                "matrix": cell.matrix.name,
            }
        current = set(map(cell.results_picture, cell.evaluations))
        kinds = [one for one in state.pictures if one in current or not one.startswith("results")]
        pictures = list(map(state.picture, kinds))
        summaries = {name: state.summary(one) for name, one in cell.evaluations.items()}
        for name, summary in (summaries or {"": None}).items():
            done = summary is not None if summaries else stored is not None
            status = "done" if done else "failed" if state.error else "pending"
            results.append(Result(cell, name, status, state.error, info, pictures, summary))
    return results


def collect_selections(experiment: Experiment, hashes: FileHashes) -> list[Result]:
    results = []
    for selection in experiment.selections:
        selector = Selector(selection, hashes)
        status = "done" if selector.is_done else "pending"
        first, name = selection.cells[0], selection.evaluation
        results.append(Result(first, name, status, "", {}, [], selector.summary, selection))
    return results


def is_own_table(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(100).startswith("\t".join(_FIRST_COLUMNS).encode())


def write_table(path: Path, results: list[Result]) -> None:
    """A row a result. Each metric has a column for its standard deviation."""
    groups: list[list[dict[str, Any]]] = [[], [], [], [], []]
    for result in results:
        cell, summary = result.cell, result.summary or {"metrics": {}, "splits": []}
        number, algo = ("", "") if result.selection else (cell.number, cell.job.kernel.name)
        first = number, cell.dataset, algo, result.kernel, result.evaluation
        parameters = {k: v for k, v in cell.job.kernel.params().items() if v is not None}
        parameters |= vars(cell.job.finish) | {"seed": cell.job.settings.seed}
        if result.selection:
            chosen = dict.fromkeys(one.get("kernel", cell.kernel) for one in summary["splits"])
            parameters = {} if result.selection.combine else {"chosen": "; ".join(chosen)}
        metrics = {"C": ",".join(f"{c:g}" for c in sorted({s["C"] for s in summary["splits"]}))}
        for name, value in summary["metrics"].items():
            metrics |= {name: value["mean"], f"{name}_sd": value["sd"]}
        parts: tuple[dict[str, Any], ...] = (
            dict(zip(_FIRST_COLUMNS, [*first, result.status], strict=True)),
            parameters,
            metrics if result.summary else {},
            result.matrix,
            {"error": result.error},
        )
        for group, part in zip(groups, parts, strict=True):
            group.append(part)
    columns = list(dict.fromkeys(name for group in groups for part in group for name in part))
    with text_output(path) as stream:
        table = csv.DictWriter(stream, columns, delimiter="\t", lineterminator="\n")
        table.writeheader()
        for row in zip(*groups, strict=True):
            table.writerow({name: _cell(value) for part in row for name, value in part.items()})


def _cell(value: Any) -> str:
    """On one line, and not a formula to a spreadsheet."""
    text = "" if value is None else literal(written(value), 2000)
    return guarded(text)
