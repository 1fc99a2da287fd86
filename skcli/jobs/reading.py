"""Reads a job's inputs. Where the kernel needs only their counts, genomes are not kept."""

import os
import warnings
from dataclasses import replace

from skcli.engine.tabling import Tabling
from skcli.errors import SkcliWarning, UsageError
from skcli.jobs.job import Job
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_rows_and_columns
from skcli.readers.long_records import CondensingOptions
from skcli.records.records import Records

_KEPT_BYTES = 1 << 23


def read_inputs(job: Job) -> tuple[Records, Records | None, Tabling]:
    """The rows, the columns of `--against`, and what `Request.computation` needs with them."""
    request, options = job.request(), replace(job.reading, kind=job.kernel.takes)
    tabling = Tabling(request)

    def read(options: ReadOptions) -> tuple[Records, Records | None]:
        return read_rows_and_columns(job.inputs, job.against, options, job.against_labels)

    if tabling.counter is None or job.landmarks is not None:
        return *read(options), tabling
    # Freeing one large block makes glibc keep the memory of a file's chunks from one to the next.
    # Faulting it in again each time would take a quarter of the time that a genome takes to read.
    bytes(_KEPT_BYTES)
    rows, against = read(CondensingOptions(**vars(options), condense=tabling.counter.condense))
    if not tabling.is_counted(rows, against):
        return rows, against, tabling
    sides = (None, rows) if against is None else (rows, against)
    right = tabling.has_its_alphabet(sides[1])
    if right and tabling.pays(tabling.counter.alphabet, *sides):
        return rows, against, tabling
    files = *job.inputs, *job.against, *filter(None, [options.labels, job.against_labels])
    if not all(name != "-" and os.path.isfile(name) for name in files):
        if right:
            return rows, against, tabling
        raise UsageError(
            "the long sequences look like DNA, but the records as a whole do not, and a pipe "
            "cannot be read again. Set --alphabet."
        )
    # A few long records among many short ones, or not DNA after all: the symbols are needed.
    del rows, against, sides
    with warnings.catch_warnings(action="ignore", category=SkcliWarning):
        return *read(options), Tabling(request)
