"""An experiment once its config is checked: the jobs, and what their files are called."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from skcli.engine.options import Finish
from skcli.experiment.homologs import KEY, Homologs
from skcli.jobs.job import Job
from skcli.kernels.base import Settings
from skcli.learn.evaluation.protocol import Protocol

_MAX_STEM = 120


@dataclass(frozen=True)
class Cell:
    """One dataset with one kernel: a matrix, and what is done with it."""

    #: Counted from 1, for --job.
    number: int
    dataset: str
    job: Job
    #: By name, which is empty for the only one.
    evaluations: dict[str, Protocol]
    #: The kernel's parameters that the config sets. The kernel may derive others from them.
    given: frozenset[str]
    #: The search that gives the job its neighbours or its profiles.
    homologs: Homologs | None = None

    @property
    def choices(self) -> dict[str, Any]:
        """The parameters and options that are not at their defaults."""
        job, kernel = self.job, self.job.kernel
        defaults = {one.name: one.default for one in kernel.parameters() if one.name in self.given}
        defaults |= {"method": Settings.method, "seed": Settings.seed} | vars(Finish())
        values = vars(kernel) | vars(job.finish) | vars(job.settings)
        values |= {name: Path(file.name).name for name, file in kernel.attachments().items()}
        searched = {KEY: True} if KEY in self.given else {}
        return {key: values[key] for key in defaults if values[key] != defaults[key]} | searched

    @property
    def kernel(self) -> str:
        """Such as "mismatch k=5 m=1"."""
        settings = (f"{name}={written(value)}" for name, value in self.choices.items())
        return " ".join([self.job.kernel.name, *settings])

    @property
    def matrix(self) -> Path:
        return Path(self.job.output)

    def results_picture(self, evaluation: str) -> str:
        """The kind of an evaluation's picture, which other options do not share."""
        protocol = self.evaluations[evaluation]
        return file_stem("results", repr([protocol.identity(), protocol.C]))

    def beside_matrix(self, ending: str) -> Path:
        return self.matrix.with_name(f"{self.matrix.stem}.{ending}")


@dataclass(frozen=True)
class Selection:
    """An evaluation that combines a dataset's kernels, or picks among them in each training set."""

    evaluation: str
    cells: list[Cell]
    saves_model: bool
    #: "mean", "product" or "align", in place of a choice.
    combine: str | None = None

    @property
    def protocol(self) -> Protocol:
        return self.cells[0].evaluations[self.evaluation]

    @property
    def title(self) -> str:
        if self.combine is not None:
            way = "aligned sum" if self.combine == "align" else self.combine
            return f"{way} of {len(self.cells)}"
        return f"best of {len(self.cells)}, chosen in training"

    @property
    def model(self) -> Path | None:
        return self._file("model") if self.saves_model else None

    @property
    def combination(self) -> Path:
        return self._file(f"{self.combine}-kernel")

    def _file(self, kind: str) -> Path:
        first = self.cells[0]
        name = ".".join(filter(None, [first.dataset, self.evaluation]))
        # Names that differ only in case, or in where their dot is, must not share a file.
        unsafe = name != name.lower() or "." in first.dataset + self.evaluation
        stem = file_stem(name, repr([first.dataset, self.evaluation]) if unsafe else "")
        return first.matrix.with_name(f"{stem}.{kind}.h5")


@dataclass(frozen=True)
class Experiment:
    config: str
    name: str
    description: str
    output: Path
    cells: list[Cell]
    #: The pictures of each matrix, or None where the config does not say.
    plots: tuple[str, ...] | None
    selections: list[Selection] = field(default_factory=list)
    #: The grids' impossible combinations, each with the reason.
    skipped: dict[str, str] = field(default_factory=dict)
    #: The endings of the files that each matrix is also written as.
    exports: tuple[str, ...] = ()
    #: Whether a matrix whose input has grown keeps its old values.
    extends: bool = False


def written(value: Any) -> str:
    """A value as YAML has it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def file_stem(text: str, distinct_from_others: str = "") -> str:
    """A name that is safe on any file system, with a hash if anything had to go."""
    stem = re.sub(r"[^A-Za-z0-9_.+-]+|^[.-]+|(?<=\.)\.+", "-", text).strip("-")[:_MAX_STEM]
    if stem == text and not distinct_from_others:
        return stem
    digest = hashlib.sha256(ascii([text, distinct_from_others]).encode()).hexdigest()[:8]
    return f"{stem}_{digest}".lstrip(".")


def placed(cells: list[Cell], folder: Path) -> list[Cell]:
    """The distinct cells, numbered, each with a file of its own even where case is ignored."""
    distinct: dict[str, Cell] = {}
    for cell in cells:
        files = [file.name for file in cell.job.kernel.attachments().values()]
        distinct.setdefault(repr([cell.dataset, cell.kernel, files]), cell)
    names = {
        identity: f"{cell.dataset}_{cell.kernel.replace(' ', '_').replace('=', '-')}"
        for identity, cell in distinct.items()
    }
    uses = Counter(name.lower() for name in names.values())
    result = []
    for number, (identity, cell) in enumerate(distinct.items(), 1):
        stem = file_stem(names[identity], identity if uses[names[identity].lower()] > 1 else "")
        job = replace(cell.job, output=str(folder / f"{stem}.h5"))
        result.append(replace(cell, number=number, job=job))
    return result
