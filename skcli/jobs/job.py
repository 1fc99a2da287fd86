"""What one run of `skcli kernel` or `skcli project` is asked to do."""

from dataclasses import dataclass, field

from skcli.engine.landmarks import Space
from skcli.engine.options import Finish
from skcli.engine.request import Request
from skcli.engine.shards import Shard
from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Settings
from skcli.readers.format import ReadOptions


@dataclass(frozen=True)
class Job:
    kernel: Kernel
    inputs: tuple[str, ...]
    output: str
    against: tuple[str, ...] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)
    against_labels: str | None = None
    alphabet_size: int | None = None
    #: From `skcli.engine.options.make_settings`.
    settings: Settings = field(default_factory=Settings)
    finish: Finish = field(default_factory=Finish)
    force: bool = False
    #: For the file's provenance.
    command: str = ""
    shard: Shard | None = None
    #: A Dask scheduler's address, a scheduler file or "local".
    scheduler: str | None = None
    wait_for_workers: float = 600.0
    #: Instead of the matrix, keep each row's nearest columns, or Nyström features. Those are from
    #: a number of landmarks, or in an earlier job's space, which was read from `space_file`.
    top_k: int | None = None
    landmarks: int | Space | None = None
    space_file: str | None = None
    #: The matrix of the first records, whose values are copied.
    extend: str | None = None

    def files_read(self) -> list[str]:
        attached = [file.name for file in self.kernel.attachments().values()]
        others = [self.reading.labels, self.against_labels, self.space_file, self.scheduler]
        return [
            *self.inputs,
            *self.against,
            *attached,
            *filter(None, [*others, self.extend, self.reading.genome]),
        ]

    def request(self) -> Request:
        """Refuses what can be seen to be wrong without reading the inputs."""
        if self.extend is not None and self.shard is not None:
            raise UsageError(
                "--extend cannot be split with --shard. For a cluster, use --scheduler."
            )
        if self.reading.per_file:
            self.kernel.contig_spacer()
        alphabet = self.reading.alphabet, self.alphabet_size
        return Request(
            self.kernel, self.settings, self.finish, *alphabet, self.top_k, self.landmarks
        )
