"""What has been done for a job, kept in a JSON file beside its matrix."""

import contextlib
import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from skcli.errors import SkcliError, warn
from skcli.experiment.plan import Cell
from skcli.files.output import text_output
from skcli.jobs.plan import JobPlan
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.splits import is_regression
from skcli.learn.evaluation.summary import with_pooled_error
from skcli.readers.graphs.tu import dataset_files
from skcli.results.reading.matrix import StoredMatrix, load_matrix
from skcli.version import VALUES_VERSION, VERSION

FORMAT, FORMAT_VERSION = "skcli-job", 1


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


class FileHashes:
    """Each input is hashed once a run, however many jobs read it."""

    def __init__(self) -> None:
        self._known: dict[str, str] = {}

    def of(self, name: str) -> str:
        if name not in self._known:
            path = Path(name)
            files = dataset_files(path) or (sorted(path.iterdir()) if path.is_dir() else [])
            parts = [
                (one.name, _file_digest(one)) for one in files if one != path and one.is_file()
            ]
            own = "" if path.is_dir() else _file_digest(path)
            self._known[name] = _digest([own, parts]) if parts else own
        return self._known[name]


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(cell: Cell, hashes: FileHashes) -> str:
    """All that the matrix depends on. Threads, memory and the files' folders are not among it."""
    job = cell.job

    def files(*names: str | None) -> list[tuple[str, str]]:
        return [(Path(name).name, hashes.of(name)) for name in names if name]

    kernel = *job.kernel.identity(), asdict(job.finish)
    reading = asdict(job.reading) | {"labels": files(job.reading.labels)}
    reading["genome"] = files(job.reading.genome)
    # Unless given, later options are no part of it, so that stored jobs stay valid.
    later = ("raw_labels", "skip_bad", "sheet", "per_file", "genome", "width")
    reading = {name: value for name, value in reading.items() if value or name not in later}
    inputs = files(*job.inputs), files(*job.against), files(job.against_labels)
    settings = job.settings.method, job.settings.seed, job.alphabet_size
    searched = (
        [[hashes.of(cell.homologs.unlabeled), asdict(cell.homologs.options)]]
        if cell.homologs
        else []
    )
    return _digest([VALUES_VERSION, kernel, reading, inputs, settings, *searched])


class JobState:
    """Whatever was recorded for other inputs, other parameters or another matrix is ignored."""

    def __init__(self, cell: Cell, hashes: FileHashes) -> None:
        self._cell, self._path = cell, cell.beside_matrix("json")
        self._fingerprint: str | None = None
        #: The finished matrix, if it can be reused.
        self.matrix: StoredMatrix | None = None
        self.error = ""
        self.pictures: list[str] = []
        self.exports: list[str] = []
        self._summaries: dict[str, dict[str, Any]] = {}
        #: Whether an earlier run made the file, however damaged it is now.
        self.wrote_matrix = False
        with contextlib.suppress(OSError):
            self._fingerprint = fingerprint(cell, hashes)
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            self._restore(json.loads(self._path.read_bytes()))

    def _restore(self, saved: dict[str, Any]) -> None:
        if (saved["format"], saved["format_version"]) != (FORMAT, FORMAT_VERSION):
            return
        content = saved["content"]
        if saved["sha256"] != _digest(content):
            return
        self.wrote_matrix = content["matrix"] is not None
        if self._fingerprint is None or content["fingerprint"] != self._fingerprint:
            return
        self.error = content["error"]
        with contextlib.suppress(SkcliError):
            if _stamp(stored := load_matrix(self._cell.matrix)) == content["matrix"]:
                self.matrix, self._summaries = stored, content["evaluations"]
                self.pictures = [
                    kind for kind in content["pictures"] if self.picture(kind).is_file()
                ]
                self.exports = [
                    ending
                    for ending in content.get("exports", [])
                    if self._cell.beside_matrix(ending).is_file()
                ]

    def drop_damaged_matrix(self) -> None:
        """Read the whole matrix. If it fails its checks, forget it and all that came from it."""
        try:
            if self.matrix is not None:
                self.matrix.verify()
                if self.matrix.skcli_version != VERSION:
                    _check_reading(self._cell, self.matrix)
        except SkcliError as error:
            warn(f"{error} It will be computed again.")
            self.matrix, self._summaries, self.pictures, self.exports = None, {}, [], []

    def picture(self, kind: str) -> Path:
        return self._cell.beside_matrix(f"{kind}.png")

    @property
    def identity(self) -> list[Any]:
        """Changes whenever the matrix does."""
        return [self._fingerprint, self.matrix and _stamp(self.matrix)]

    def located_matrix(self) -> StoredMatrix:
        """The matrix, naming its inputs as they are found from this run's folder."""
        assert self.matrix is not None
        job, inputs = self._cell.job, [dict(entry) for entry in self.matrix.inputs]
        for entry, name in zip(inputs, () if self._cell.homologs else job.inputs, strict=False):
            entry |= {"name": name} | ({"labels": job.reading.labels} if job.reading.labels else {})
        return replace(self.matrix, inputs=inputs)

    def summary(self, protocol: Protocol, among: Any = None) -> dict[str, Any] | None:
        """`among` stands for all the matrices, if the evaluation chose among several."""
        for regression in (False, True):
            found = self._summaries.get(_key(protocol, among, regression))
            if found is None or regression == bool(found["classes"]):
                continue
            if "task" in found:
                return found
            # From before regression and pooling.
            if not is_regression(found["classes"], protocol):
                return with_pooled_error(found)
        return None

    def add_summary(self, protocol: Protocol, summary: dict[str, Any], among: Any = None) -> None:
        self._summaries[_key(protocol, among, not summary["classes"])] = summary
        self.save()

    def save(self) -> None:
        content = {
            "fingerprint": self._fingerprint,
            "matrix": self.matrix and _stamp(self.matrix),
            "error": self.error,
            "pictures": self.pictures,
            "exports": self.exports,
            "evaluations": self._summaries,
        }
        header = {"format": FORMAT, "format_version": FORMAT_VERSION, "sha256": _digest(content)}
        with text_output(self._path) as stream:
            json.dump(header | {"content": content}, stream, indent=1)


def _key(protocol: Protocol, among: Any, regression: bool) -> str:
    # Only in regression do the default costs differ from the same numbers given.
    extras = {"among": among, "given_C": regression and protocol.C}
    return _digest(protocol.identity() | {name: one for name, one in extras.items() if one})


def _stamp(stored: StoredMatrix) -> list[Any]:
    """Tells one matrix file from another that took its name, and survives a copy."""
    return [stored.created, stored.seconds, stored.command]


def _check_reading(cell: Cell, stored: StoredMatrix) -> None:
    """The files are the same, but another version may have misread them."""
    job_plan = JobPlan(cell.job)
    today = job_plan.header(job_plan.plan()).arrays
    for side in ("row", "col"):
        names, selves = [f"{side}_ids", f"{side}_labels"], f"{side}_self"
        if any(today.get(name) != getattr(stored, name) for name in names) or not np.allclose(
            today[selves], getattr(stored, selves), rtol=1e-9, atol=0
        ):
            raise SkcliError(
                f"{cell.matrix}: skcli {stored.skcli_version} read its input differently."
            )
