"""Writes each clip as a line of symbols."""

import shutil
import tempfile
from collections.abc import Sequence
from typing import IO

from skcli.audio.clips import Clip
from skcli.audio.codebook import Codebook
from skcli.audio.mfcc import highest_frequency, mfcc
from skcli.errors import counted, first_few, warn
from skcli.readers.sequences.tokens import CODEBOOK_MARK
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

# A line waits for its turn in memory up to this size, about ten minutes of audio, then on disk.
_LINE_BYTES = 1 << 18
_CLIPS_AT_ONCE = 64


def write_tokens(
    clips: Sequence[Clip],
    codebook: Codebook,
    output: IO[str],
    thread_pool: ThreadPool,
    progress: Progress,
) -> int:
    """Write the codebook's mark, then `id<TAB>symbols` for each clip. Count the symbols."""
    if dull := [c.id for c in clips if highest_frequency(c.rate) < codebook.top_frequency]:
        warn(
            f"the codebook listens up to {codebook.top_frequency:,.0f} Hz, which is too high for "
            f"the sample rate of {counted(len(dull), 'clip')}: {first_few(dull)}. Their symbols "
            "will differ from those of the same sound at a higher rate."
        )

    def spell(clip: Clip) -> tuple[IO[str], int]:
        line = tempfile.SpooledTemporaryFile(_LINE_BYTES, "w+", encoding="utf-8")  # noqa: SIM115
        count = 0
        line.write(f"{clip.id}\t")
        for frames in mfcc(clip.blocks(), clip.rate, codebook.top_frequency):
            symbols = " ".join(map(str, codebook.symbols(frames).tolist()))
            line.write(f"{' ' if count else ''}{symbols}")
            count += len(frames)
        line.write("\n")
        return line, count

    total, empty = 0, []
    for start in range(0, len(clips), _CLIPS_AT_ONCE):
        batch = clips[start : start + _CLIPS_AT_ONCE]
        for clip, (line, count) in zip(batch, thread_pool.map(spell, batch), strict=True):
            with line:
                if clip is clips[0]:
                    output.write(f"{CODEBOOK_MARK}{codebook.fingerprint}\n")
                line.seek(0)
                shutil.copyfileobj(line, output)
            total += count
            if not count:
                empty.append(clip.id)
            progress.advance(1)
    if empty:
        warn(
            f"no samples, and so no symbols, in {counted(len(empty), 'clip')}: {first_few(empty)}."
        )
    return total
