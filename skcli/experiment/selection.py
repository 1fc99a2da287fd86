"""A dataset's kernels together: combined, or chosen among in training and saved as a model."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from skcli.errors import SkcliError, counted, first_few
from skcli.experiment.job_state import FileHashes, JobState
from skcli.experiment.plan import Cell, Selection
from skcli.experiment.searches import Searches
from skcli.files.output import check_output
from skcli.learn.evaluation.matrix_file import evaluate_matrices
from skcli.learn.evaluation.result import Evaluation
from skcli.readers.inputs import read_records
from skcli.results.reading.matrix import StoredMatrix, load_matrix


class Selector:
    """Its summary is kept with the first of the jobs, for as long as all their matrices last."""

    def __init__(self, selection: Selection, hashes: FileHashes) -> None:
        self._selection, self._hashes = selection, hashes
        self._states = [JobState(cell, hashes) for cell in selection.cells]
        self._among = [
            [cell.kernel, state.identity]
            for cell, state in zip(selection.cells, self._states, strict=True)
        ]
        if selection.combine is not None:
            self._among.append([selection.combine])

    @property
    def summary(self) -> dict[str, Any] | None:
        return self._states[0].summary(self._selection.protocol, self._among)

    @property
    def is_done(self) -> bool:
        summary, model = self.summary, self._selection.model
        if self._selection.combine is not None and not self._selection.combination.is_file():
            return False
        if summary is None or model is None:
            return summary is not None
        return model.is_file() and summary.get("model") == _stamp(model)

    def run(self, command: str, force: bool, show_progress: bool) -> Iterator[str]:
        """Yields a line on the model or the combination, if it saves one."""
        selection, cells = self._selection, self._selection.cells
        pairs = zip(cells, self._states, strict=True)
        if lacking := [str(cell.number) for cell, state in pairs if state.matrix is None]:
            jobs = counted(len(lacking), "job")
            what = "combination" if selection.combine else "choice"
            raise SkcliError(
                f"the {what} needs every matrix, and lacks {jobs}: {first_few(lacking)}."
            )
        if selection.model is not None:
            check_output(selection.model, cells[0].job.files_read(), force)
        settings = cells[0].job.settings
        matrices = [state.located_matrix() for state in self._states]
        names = [cell.kernel for cell in cells]
        if selection.combine is not None:
            yield self._combine(matrices, command, force, show_progress)
            matrices, names = [load_matrix(selection.combination)], [selection.title]
        evaluation = evaluate_matrices(
            matrices,
            selection.protocol,
            settings.threads,
            settings.memory,
            show_progress=show_progress,
            names=names,
            choose_final=selection.model is not None,
        )
        summary = evaluation.summary
        self._states[0].add_summary(selection.protocol, summary, self._among)
        if selection.model is not None:
            final = summary["final"]
            self._save(
                cells[final["position"]], evaluation, selection.model, command, show_progress
            )
            summary = summary | {"model": _stamp(selection.model)}
            self._states[0].add_summary(selection.protocol, summary, self._among)
            yield f"{selection.model}: {final['kernel']}, C = {final['C']:g}"

    def _combine(
        self, matrices: list[StoredMatrix], command: str, force: bool, show_progress: bool
    ) -> str:
        from skcli.learn.combining.combine import combine

        way, protocol = self._selection.combine, self._selection.protocol
        options: dict[str, Any] = {"product": way == "product"}
        if way == "align":
            options |= {"weights": way, "task": protocol.task, "labels": protocol.labels}
            options["label_column"] = protocol.label_column if protocol.labels else None
        output = self._selection.combination
        return combine(
            matrices, output, force=force, progress=show_progress, command=command, **options
        )

    def _save(
        self, cell: Cell, evaluation: Evaluation, path: Path, command: str, show_progress: bool
    ) -> None:
        from skcli.learn.models.fitted import write_model
        from skcli.learn.models.training import Goal, fit

        job, protocol = Searches(cell, self._hashes).applied(cell.job), self._selection.protocol
        design, reading = evaluation.design, replace(job.reading, kind=job.kernel.takes)
        train, classes = design.final_training, design.classes
        truth = design.splits[0].truth[train].tolist()
        labels = [classes[one] if classes else repr(one) for one in truth]
        records = replace(read_records(job.inputs, reading).take(train), labels=labels)
        goal = Goal(
            task=evaluation["task"],
            C=evaluation["final"]["C"],
            tube=protocol.tube,
            balanced=protocol.balanced,
            positive=classes[1] if len(classes) == 2 else None,
        )
        alphabet = reading.alphabet, job.alphabet_size
        fitted = fit(job.kernel, records, goal, job.settings, job.finish, *alphabet, show_progress)
        fitted = replace(fitted, node_label=reading.node_label, edge_label=reading.edge_label)
        fitted = replace(fitted, provenance=fitted.provenance | {"command": command})
        write_model(path, fitted)


def _stamp(model: Path) -> list[str]:
    return [model.name, FileHashes().of(str(model))]
