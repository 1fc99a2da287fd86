"""What a job comes to once its inputs are read: the file's shape and header, and the plan."""

from functools import cached_property
from typing import Any

import numpy as np

from skcli.engine.landmarks import Project
from skcli.engine.nearest import KeepBest
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile, Tiler
from skcli.errors import counted
from skcli.files.formats import GRAM, NYSTROM, SHARD, TOP_K
from skcli.jobs.job import Job
from skcli.jobs.reading import read_inputs
from skcli.records.origins import read_in_words
from skcli.records.sequences import Sequences
from skcli.records.window_tables import TabledSequences
from skcli.results.digests import digest
from skcli.results.header import Header
from skcli.results.record_hashes import RECORD_CHECKSUMS, as_streamed, record_hashes
from skcli.results.writing.layout import Layout
from skcli.results.writing.provenance import (
    check_text,
    records_header,
    with_input,
    with_kernel_info,
)
from skcli.results.writing.sinks import RankingSink, ResumableSink, TileSink
from skcli.runtime.resources import readable_size
from skcli.version import VALUES_VERSION

# A row's self-similarity and its checksum.
_ROW_BYTES = 16


class JobPlan:
    def __init__(self, job: Job) -> None:
        self._job, self.extension = job, None
        if job.extend is not None:
            from skcli.jobs.extension import Extension

            self.extension = Extension(job.extend, job.request(), bool(job.against))
        self._read()
        self.whole = Tile.whole(self._dataset)
        self.format = TOP_K if job.top_k else NYSTROM if self._space else GRAM
        self.sink_type: type[ResumableSink] = RankingSink if job.top_k else TileSink
        shape: tuple[int, ...] = len(self.whole.rows), self._places or len(self.whole.columns)
        if job.shard and not job.top_k:
            regions = job.shard.regions(self.whole, Tiler(self._dataset, self._space is not None))
            shape = (sum(region.size for region in regions),)
        self.layout = Layout(SHARD if job.shard else self.format, shape, job.finish.dtype)

    def _read(self) -> None:
        """Keeps the dataset and the ids, and lets the records' text go."""
        job = self._job
        rows, against, tabling = read_inputs(job)
        self.computation = job.request().computation(rows, against, tabling)
        self._read_as = read_in_words([*rows.origins, *(against.origins if against else ())])
        self._dataset, step = self.computation.dataset, self.computation.step
        self._places = step.count if isinstance(step, KeepBest) else 0
        self._space = step.space if isinstance(step, Project) else None
        if self._space is None:
            self._header = records_header(job.kernel, rows, against or rows, against)
        else:
            from skcli.results.reading.features import space_arrays

            header = records_header(job.kernel, rows, self._space.landmarks, against)
            self._header = header.extended({}, space_arrays(self._space))
        check_text(self._header)
        if self._dataset.square and step is None:
            hashes = record_hashes(self._data)
            self._header = self._header.extended({}, {RECORD_CHECKSUMS: hashes})
            if self.extension:
                self.extension.check_records(self._dataset, hashes, rows.origins)
                self._header = with_input(self._header, self.extension.to_stored())

    def disk_bytes(self) -> int:
        height, width = self.whole.shape
        # The indices of a top-k graph, and its saved ranking while that is being replaced.
        ranking = 40 * height * self._places
        lists = self._header.stored_bytes() + _ROW_BYTES * (height + width)
        return self.layout.value_bytes + ranking + lists

    def ways_to_shrink(self) -> list[str]:
        ways = []
        if self.layout.dtype == "float64":
            size = self.disk_bytes() - self.layout.value_bytes // 2
            ways.append(f"--dtype float32 needs {readable_size(size)}")
        if self.format == GRAM:
            ways.append("--landmarks N or --top-k N keep only N numbers a record")
        return [*ways, "--shard I/N splits it into files that can go to different disks"]

    def plan(self) -> Plan:
        """Prepare the kernel."""
        plan = self.computation.plan(self._job.shard, self.extension.count if self.extension else 0)
        if self.extension:
            self.extension.check_values(plan.gram)
        plan.warn_of_empty_records()
        return plan

    @cached_property
    def _data(self) -> Any:
        return as_streamed(self._job.kernel, self._dataset.data)

    @cached_property
    def _content(self) -> dict[str, Any]:
        data = self._data
        if not isinstance(data, Sequences):
            return dict(data.to_stored())
        alphabet, counts = data.alphabet, {}
        if isinstance(data, TabledSequences) and any(data.counted):
            tables = [digest(one.table) if one else "" for one in data.counted]
            counts = {"sizes": data.sizes(), "tables": tables}
        spelling = alphabet.name, alphabet.size, alphabet.symbols
        return {"symbols": data.symbols, "offsets": data.offsets, "alphabet": spelling} | counts

    def _values_identity(self, plan: Plan) -> str:
        """All that the whole result depends on, and nothing else: no file name, no exact method."""
        job, dataset, exact = self._job, self._dataset, bool(plan.gram.prepared.exact)
        return digest(
            {
                "version": VALUES_VERSION,
                "kernel": job.kernel.identity(),
                "finish": (bool(job.finish.normalize), int(job.finish.degree), job.finish.dtype),
                "sampling": (exact, None if exact else plan.gram.settings.seed),
                "result": (self.format, self._places, self.whole.edges),
                "ids": dataset.ids,
                "data": self._content,
            }
        )

    def identity(self, plan: Plan) -> str:
        """The same for two runs if one may carry on from the other."""
        part = f"after {self.extension.count}" if self.extension else str(self._job.shard)
        return digest((self._values_identity(plan), part, self.layout.origin))

    def header(self, plan: Plan) -> Header:
        header, shard = with_kernel_info(self._header, plan.gram), self._job.shard
        if shard is None:
            return header
        attributes = {"shard": shard.number, "shards": shard.count, "part_of": self.format}
        edges = np.array([region.edges for region in plan.regions], np.int64).reshape(-1, 4)
        edges[:, :2] -= self.whole.rows.start
        return header.extended(
            attributes | {"job": self._values_identity(plan)}, {"regions": edges}
        )

    def in_words(self, plan: Plan) -> str:
        job, dataset, prepared = self._job, self._dataset, plan.gram.prepared
        height, width = self.whole.shape
        what = f"{height} × {width} {job.kernel.name}"
        if self.format != GRAM:
            what += f", top {self._places} of each row" if job.top_k else " Nyström features"
        parts = [f"shard {job.shard} of {what}" if job.shard else what]
        if self.extension:
            parts.append(
                f"{counted(height - self.extension.count, 'record')} added to {job.extend}"
            )
        if alphabet := dataset.alphabet:
            unknown = dataset.unknown_symbols()
            note = f", {counted(unknown, 'unknown letter')}" if unknown else ""
            parts.append(f"{alphabet.name} ({alphabet.size:,} symbols{note})")
        accuracy = "exact" if prepared.exact else f"estimated error {prepared.estimated_error:.1e}"
        return ", ".join([*parts, f"method {prepared.method}", accuracy, self._read_as])
