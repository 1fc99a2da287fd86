"""One run of `skcli quantize`, from audio files to lines of symbols."""

import os
import re
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from skcli.audio.clips import find_clips
from skcli.audio.codebook import FORMAT, MAX_SIZE, Codebook
from skcli.audio.learning import learn_codebook
from skcli.audio.tokens import write_tokens
from skcli.errors import UsageError, counted
from skcli.files.output import check_output, text_output
from skcli.files.recognition import stored_format
from skcli.readers.sequences.tokens import CODEBOOK_MARK
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

DEFAULT_SIZE = 1024

_TOKENS_LINE = re.compile(rb"[^\t\n]+\t[\d ]*\n?")


@dataclass(frozen=True)
class AudioJob:
    inputs: tuple[str, ...]
    #: "-" is standard output.
    output: str = "-"
    #: An existing codebook. Without one, a new one is learnt.
    codebook: str | None = None
    save_codebook: str | None = None
    codebook_size: int | None = None
    seed: int = 0
    threads: int = 1
    force: bool = False

    def __post_init__(self) -> None:
        if self.codebook is not None and (self.save_codebook or self.codebook_size is not None):
            flag = "--save-codebook" if self.save_codebook else "--codebook-size"
            raise UsageError(f"--codebook applies an existing codebook, so {flag} has no use.")
        if self.codebook_size is not None and not 2 <= self.codebook_size <= MAX_SIZE:
            raise UsageError(
                f"--codebook-size must be from 2 to {MAX_SIZE:,}, not {self.codebook_size}."
            )
        if not 0 <= self.seed < 2**63:
            raise UsageError(f"--seed must be from 0 to 2^63 - 1, not {self.seed}.")
        if self.save_codebook == "-":
            raise UsageError("--save-codebook needs a file's name.")
        if [*self.inputs, self.codebook].count("-") > 1:
            raise UsageError("standard input (-) can be read only once.")

    @property
    def new_codebook(self) -> str:
        """Beside the output or, for a pipe, in the present folder under the first input's name."""
        if self.save_codebook:
            return self.save_codebook
        output = Path(self.output)
        if self.output != "-" and (output.is_file() or not output.exists()):
            return str(output.with_name(f"{output.stem}.codebook.h5"))
        first = self.inputs[0]
        return f"{'stdin' if first == '-' else Path(os.path.abspath(first)).stem}.codebook.h5"


def run_audio_job(job: AudioJob, show_progress: bool = False) -> str:
    """Write the symbols and any new codebook, and return a summary for the user."""
    started, thread_pool = time.perf_counter(), ThreadPool(job.threads)
    codebook = None if job.codebook is None else Codebook.load(job.codebook)
    # The clips have the threads; BLAS must not start its own on top.
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1, "blas"):
        clips = find_clips(job.inputs, Path(scratch))
        _check_outputs(job, [clip.name for clip in clips])
        with Progress("quantize", len(clips) * (1 if codebook else 2), show_progress) as progress:
            if codebook is None:
                size = job.codebook_size or DEFAULT_SIZE
                codebook = learn_codebook(clips, size, job.seed, thread_pool, progress)
                codebook.save(job.new_codebook)
            with text_output(job.output) as stream:
                symbols = write_tokens(clips, codebook, stream, thread_pool, progress)
    return (
        f"{'standard output' if job.output == '-' else job.output}: {counted(len(clips), 'clip')}, "
        f"{counted(symbols, 'frame')}, {'' if job.codebook else 'new '}codebook "
        f"{job.codebook or job.new_codebook} ({counted(len(codebook), 'symbol')}), "
        f"{time.perf_counter() - started:.2f} s"
    )


def _check_outputs(job: AudioJob, files: list[str]) -> None:
    if job.output != "-":
        check_output(job.output, [*files, *filter(None, [job.codebook])], job.force, _holds_tokens)
    if job.codebook is None:
        if Path(job.new_codebook).resolve() == Path(job.output).resolve():
            raise UsageError("-o and --save-codebook name the same file.")
        check_output(job.new_codebook, files, job.force, lambda path: stored_format(path) == FORMAT)


def _holds_tokens(path: Path) -> bool:
    with path.open("rb") as stream:
        line = stream.readline(1 << 16)
    return line.startswith(CODEBOOK_MARK.encode()) or bool(_TOKENS_LINE.fullmatch(line))
