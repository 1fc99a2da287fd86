"""A job's homology searches, kept beside the matrices and run again only if their inputs change."""

import contextlib
import csv
import fcntl
import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from skcli.experiment.job_state import FileHashes
from skcli.experiment.plan import Cell, file_stem
from skcli.files.attachment import Attachment
from skcli.files.output import text_output
from skcli.homology.job import Search, run_search
from skcli.jobs.job import Job
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_rows_and_columns
from skcli.records.records import Records
from skcli.runtime.progress import showing

FORMAT, FORMAT_VERSION = "skcli-search", 1

_HITS, _PROFILES, _STATE = "hits.tsv", "profiles", "search.json"


class Searches:
    """One for the job's input, and one for its `against`. A job without homologs has none."""

    def __init__(self, cell: Cell, hashes: FileHashes) -> None:
        self._hashes, self._searches = hashes, dict[Path, Search]()
        job, homologs = cell.job, cell.homologs
        # Labels have no say in the search, unless they decide which records are left out.
        reading = job.reading
        if not reading.skip_bad:
            unlabelled: dict[str, Any] = dict.fromkeys(["labels", "label_column", "label_pattern"])
            reading = replace(reading, label_by_file=False, raw_labels=False, **unlabelled)
        for ending, files in [("homologs", job.inputs), ("against.homologs", job.against)]:
            if homologs is not None and files:
                folder = cell.matrix.with_name(f"{file_stem(cell.dataset)}.{ending}")
                self._searches[folder] = Search(
                    files,
                    homologs.unlabeled,
                    str(folder / _HITS),
                    str(folder / _PROFILES),
                    reading,
                    homologs.options,
                    job.settings.threads,
                    job.settings.memory,
                    force=True,
                )

    @property
    def done(self) -> bool:
        return all(map(self._is_done, self._searches))

    def run(self, show_progress: bool) -> Iterator[str]:
        """Yields a summary of each."""
        for folder, search in self._searches.items():
            folder.mkdir(exist_ok=True)
            with _locked(folder), showing(show_progress):
                summary = f"{folder}: reused"
                if not self._is_done(folder):
                    summary = run_search(search)
                    with text_output(folder / _STATE) as stream:
                        json.dump(self._state(folder), stream, indent=1)
            yield summary

    def applied(self, job: Job) -> Job:
        """The job with the neighbours or the profiles of the finished searches."""
        if not self._searches:
            return job
        folders, searches = list(self._searches), list(self._searches.values())
        if job.kernel.takes != "profiles":
            hits = b"".join((folder / _HITS).read_bytes() for folder in folders)
            files: dict[str, Any] = {
                "unlabeled": searches[0].unlabeled,
                "neighbors": Attachment(str(folders[0] / _HITS), hits),
            }
            return replace(job, kernel=replace(job.kernel, **files))
        reading = replace(job.reading, kind="sequences")
        sides = read_rows_and_columns(job.inputs, job.against, reading, job.against_labels)
        labels = [*map(_write_labels, folders, sides), None]
        profiles = [str(folder / _PROFILES) for folder in folders]
        return replace(
            job,
            inputs=tuple(profiles[:1]),
            against=tuple(profiles[1:]),
            reading=ReadOptions(labels=labels[0], raw_labels=True),
            against_labels=labels[1],
            alphabet_size=None,
        )

    def _is_done(self, folder: Path) -> bool:
        with contextlib.suppress(OSError, ValueError):
            return bool(json.loads((folder / _STATE).read_bytes()) == self._state(folder))
        return False

    def _state(self, folder: Path) -> dict[str, Any]:
        """What the search depends on, and what it wrote."""
        search, written = self._searches[folder], FileHashes()
        reading = asdict(search.reading).items() - asdict(ReadOptions()).items()
        labels = filter(None, [search.reading.labels])
        return {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "inputs": list(map(self._hashes.of, [*search.inputs, search.unlabeled, *labels])),
            "reading": dict(sorted(reading)),
            "options": asdict(search.options),
            "outputs": [written.of(str(folder / name)) for name in (_HITS, _PROFILES)],
        }


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The tasks of an array job wait for the one that searches, where the file system has locks."""
    with (folder / "lock").open("w") as file:
        with contextlib.suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _write_labels(folder: Path, records: Records | None) -> str | None:
    if records is None or records.labels is None:
        return None
    with text_output(folder / "labels.tsv") as stream:
        rows = [("id", "label"), *zip(records.ids, records.labels, strict=True)]
        csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(rows)
    return str(folder / "labels.tsv")
