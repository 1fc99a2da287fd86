"""Doing an experiment's jobs."""

import importlib.util
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from skcli.errors import InputError, SkcliError, counted, warn
from skcli.experiment.exports import write_export
from skcli.experiment.job_state import FileHashes, JobState
from skcli.experiment.plan import Cell, Experiment, Selection
from skcli.experiment.report import is_own_report, write_report
from skcli.experiment.results import collect, collect_selections, is_own_table, write_table
from skcli.experiment.searches import Searches
from skcli.experiment.selection import Selector
from skcli.experiment.sharing import Sharing
from skcli.files.output import check_output
from skcli.homology.mmseqs import find_program
from skcli.jobs.job import Job
from skcli.jobs.run import run_job
from skcli.kernels.base import Settings
from skcli.learn.evaluation.matrix_file import evaluate_matrices
from skcli.learn.evaluation.metrics import title_of
from skcli.learn.evaluation.summary import headline, learnt_notes, shown
from skcli.learn.pictures.figures import is_own_picture, literal
from skcli.learn.pictures.plot import Picture, plot_matrix
from skcli.results.reading.matrix import load_matrix
from skcli.runtime.extras import require

_SET_ASIDE = "earlier.h5"


@dataclass(frozen=True)
class Runner:
    experiment: Experiment
    #: For the matrices' provenance.
    command: str = ""
    force: bool = False
    quiet: bool = False
    hashes: FileHashes = field(default_factory=FileHashes)

    @property
    def _table(self) -> Path:
        return self.experiment.output / "results.tsv"

    @property
    def _report(self) -> Path:
        return self.experiment.output / "report.md"

    @property
    def _can_draw(self) -> bool:
        return importlib.util.find_spec("matplotlib") is not None

    def _say(self, message: str) -> None:
        if not self.quiet:
            print(message, file=sys.stderr, flush=True)

    def searches(self, cell: Cell) -> Searches:
        return Searches(cell, self.hashes)

    def steps_left(self, cell: Cell) -> list[str]:
        state = JobState(cell, self.hashes)
        steps = {
            "search": state.matrix is None and not self.searches(cell).done,
            "compute": state.matrix is None,
            "evaluate": not all(self._is_evaluated(cell, one, state) for one in cell.evaluations),
            "plot": self._missing_pictures(cell, state),
            "export": self._missing_exports(state),
        }
        return [step for step, needed in steps.items() if needed]

    def prepare(self) -> None:
        """Fail now on what would otherwise fail after hours of matrices."""
        experiment = self.experiment
        # Importing scikit-learn takes longer than all else in a run that has nothing left to do.
        evaluates = any(cell.evaluations for cell in experiment.cells)
        if evaluates and importlib.util.find_spec("sklearn") is None:
            require("sklearn", "learn", "The config's evaluate")
        if experiment.plots and not self._can_draw:
            require("matplotlib", "plot", "The config's plots")
        elif experiment.plots is None and not self._can_draw:
            warn('the report will have no figures. For those, run: pip install ".[plot]"')
        try:
            experiment.output.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot make this folder: {error.strerror}."
            raise SkcliError(f"{experiment.output}: {cause}") from error
        if any("search" in self.steps_left(cell) for cell in experiment.cells if cell.homologs):
            find_program()
        inputs = {name for cell in experiment.cells for name in cell.job.files_read()}
        check_output(self._table, inputs, self.force, is_own_table)
        check_output(self._report, inputs, self.force, is_own_report)

    def run_all(self, cells: list[Cell]) -> list[int]:
        """Do these jobs, with one scan for those that can share it. Returns the failed ones."""
        with Sharing(cells, self.experiment.output, self._needs_whole_matrix) as sharing:
            return [cell.number for cell in cells if not self.run(cell, sharing.settings(cell))]

    def _needs_whole_matrix(self, cell: Cell) -> bool:
        state = JobState(cell, self.hashes)
        return state.matrix is None and self.earlier_matrix(cell, state) is None

    def earlier_matrix(self, cell: Cell, state: JobState) -> Path | None:
        """The job's matrix from before its input changed, if the config asks to extend it."""
        job = cell.job
        if not self.experiment.extends or job.against or job.kernel.learns_from_reference:
            return None
        candidates = [cell.matrix] * state.wrote_matrix + [cell.beside_matrix(_SET_ASIDE)]
        return next(filter(Path.is_file, candidates), None)

    def _compute(self, cell: Cell, job: Job, earlier: Path | None) -> str:
        if earlier is None:
            return run_job(job, not self.quiet)
        # It stays until the new matrix is whole, so that a stopped run can carry on.
        aside = earlier.replace(cell.beside_matrix(_SET_ASIDE))
        try:
            summary = run_job(replace(job, extend=str(aside)), not self.quiet)
        except InputError as error:
            if error.source != str(aside):
                raise
            self._say(f"  computing it afresh, since the earlier matrix {error.cause}")
            summary = run_job(job, not self.quiet)
        aside.unlink()
        return summary

    def run(self, cell: Cell, settings: Settings | None = None) -> bool:
        """Do what is left of the job. A failure is shown and recorded, and returns false."""
        title = literal(f"{cell.dataset}, {cell.kernel}", 200)
        self._say(f"job {cell.number} of {len(self.experiment.cells)}: {title}")
        state = JobState(cell, self.hashes)
        state.error = ""
        try:
            self._steps(cell, state, settings or cell.job.settings)
        except SkcliError as error:
            state.error = str(error)
        except MemoryError:
            state.error = "out of memory."
        except Exception as error:  # Whatever it is, the other jobs go on.
            state.error = f"{type(error).__name__}: {error}"
        if state.error:
            print(f"error: job {cell.number} ({title}): {state.error}", file=sys.stderr)
        state.save()
        return not state.error

    def select(self, selection: Selection) -> bool:
        """Choose among a dataset's finished matrices. A failure is shown, and returns false."""
        title = literal(f"{selection.cells[0].dataset}, {selection.title}", 200)
        self._say(title)
        selector, lines = Selector(selection, self.hashes), []
        try:
            if not selector.is_done:
                lines = list(selector.run(self.command, self.force, not self.quiet))
        except SkcliError as error:
            print(f"error: {title}: {error}", file=sys.stderr)
            return False
        assert selector.summary is not None
        self._say_scores(selection.evaluation, selector.summary)
        for line in lines:
            self._say(f"  {line}")
        return True

    def _say_scores(self, name: str, summary: dict[str, Any]) -> None:
        metric, prefix = headline(summary), f"{literal(name, 60)}: " if name else ""
        unit = "%" if summary["classes"] else ""
        self._say(f"  {prefix}{title_of(metric)} {shown(summary, metric)}{unit}")
        for note in learnt_notes(summary):
            self._say(f"  {literal(note, 2000)}")

    def report(self) -> None:
        results = collect(self.experiment, self.hashes)
        choices = collect_selections(self.experiment, self.hashes)
        pending = {result.cell.number for result in results if result.status == "pending"}
        results += choices
        write_table(self._table, results)
        charts = self._can_draw and self.experiment.plots != ()
        write_report(self._report, self.experiment, results, charts)
        if any(choice.status == "pending" for choice in choices):
            warn("the report lacks the choice among kernels, which a run without options makes.")
        if pending:
            warn(f"the report lacks {counted(len(pending), 'job')} not yet run.")
        self._say(f"wrote {self._table} and {self._report}")

    def _missing_pictures(self, cell: Cell, state: JobState) -> list[str]:
        chosen = self.experiment.plots
        kinds = ("heatmap",) * self._can_draw if chosen is None else chosen
        possible = [kind for kind in kinds if kind == "heatmap" or not cell.job.against]
        return [kind for kind in possible if kind not in ("results", *state.pictures)]

    def _missing_exports(self, state: JobState) -> list[str]:
        return [ending for ending in self.experiment.exports if ending not in state.exports]

    def _results_picture(self, cell: Cell, name: str) -> str | None:
        return cell.results_picture(name) if "results" in (self.experiment.plots or ()) else None

    def _is_evaluated(self, cell: Cell, name: str, state: JobState) -> bool:
        drawn = self._results_picture(cell, name) in (None, *state.pictures)
        return drawn and state.summary(cell.evaluations[name]) is not None

    def _steps(self, cell: Cell, state: JobState, settings: Settings) -> None:
        state.drop_damaged_matrix()
        if state.matrix is None:
            force = self.force or state.wrote_matrix
            job = replace(cell.job, command=self.command, force=force, settings=settings)
            for summary_line in (searches := self.searches(cell)).run(not self.quiet):
                self._say(f"  {summary_line}")
            job = searches.applied(job)
            self._say(f"  {self._compute(cell, job, self.earlier_matrix(cell, state))}")
            state.matrix = load_matrix(cell.matrix)
            state.save()
        else:
            self._say(f"  {cell.matrix}: reused")
        resources = cell.job.settings.threads, cell.job.settings.memory
        for name, protocol in cell.evaluations.items():
            if not self._is_evaluated(cell, name, state):
                evaluation = evaluate_matrices(
                    [state.located_matrix()], protocol, *resources, show_progress=not self.quiet
                )
                if kind := self._results_picture(cell, name):
                    check_output(state.picture(kind), (), self.force, is_own_picture)
                    title = " ".join([f"{cell.dataset}: {cell.kernel}", name]).strip()
                    evaluation.plot(state.picture(kind), title, dpi=100)
                    state.pictures = [*dict.fromkeys([*state.pictures, kind])]
                state.add_summary(protocol, evaluation.summary)
            summary = state.summary(protocol)
            assert summary is not None
            self._say_scores(name, summary)
        for kind in self._missing_pictures(cell, state):
            check_output(state.picture(kind), (), self.force, is_own_picture)
            picture = Picture(kind, title=f"{cell.dataset}: {cell.kernel}", dpi=100)
            plot_matrix(state.matrix, state.picture(kind), picture)
            state.pictures.append(kind)
        for ending in self._missing_exports(state):
            if note := write_export(cell, ending):
                self._say(f"  {note}")
            state.exports.append(ending)
