"""Runs what a page shows, and finds the output and pictures that have gone stale.

`python -m scripts.manual.examples docs/PAGE.md ...` rewrites them.

A page's python blocks and the `$` lines of its console blocks run in order, in one folder. Lines
under a command must be what it prints, but for what depends on the machine: times, sizes, threads,
tiles, the method chosen and a codebook's fingerprint. A line `...` stands for any lines, and a
command with no lines under it only has to succeed. A picture named as a file that the page wrote
must look like that file.
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
_PICTURE = re.compile(r"!\[[^]]*\]\(([^)]+\.png)\)")
_OF_THE_MACHINE = re.compile(
    r"\b[\d.,]+ (?:ms|s|min|[KMGT]iB)\b|\b(?:method|threads|tiles) +[\w -]+|\b[0-9a-f]{16}\b"
)
# The last digits of a solver's result differ between CPUs.
_ALL_DIGITS = re.compile(r"\d+\.\d{10,}")
_PROGRESS = re.compile(r"^.*: (?:running for|\d+% in) \d+ s\n", re.MULTILINE)
_OTHER_PROGRAMS = ("svm-train", "svm-predict", "Rscript")


class MissingProgramError(Exception):
    pass


@dataclass
class Stale:
    """What belongs at each stale span of the page, and in each stale picture's file."""

    outputs: dict[tuple[int, int], str] = field(default_factory=dict)
    pictures: dict[Path, bytes] = field(default_factory=dict)


def same_output(shown: str, printed: str) -> bool:
    def lines(text: str) -> list[str]:
        text = _ALL_DIGITS.sub(lambda number: f"{float(number[0]):.3g}", text)
        return [" ".join(line.split()) for line in _OF_THE_MACHINE.sub("#", text).splitlines()]

    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in lines(shown)
    )
    return bool(re.fullmatch(pattern, "".join(f"{line}\n" for line in lines(printed))))


def same_picture(shown: Path, drawn: Path) -> bool:
    """Compares thumbnails, since each release of Matplotlib draws text a little differently."""
    import numpy as np
    from PIL import Image

    def thumbnail(path: Path) -> np.ndarray:
        with Image.open(path) as image:
            return np.asarray(image.convert("RGB").resize((24, 24), Image.Resampling.BOX), float)

    return shown.exists() and bool(np.abs(thumbnail(shown) - thumbnail(drawn)).max() < 20)


def _printed_by(command: str) -> str:
    program = command.split()[0]
    if program in _OTHER_PROGRAMS and not shutil.which(program):
        raise MissingProgramError(f"the rest of the page needs {program}")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        env={**os.environ, "PATH": path, "PYTHONUNBUFFERED": "1", "LC_ALL": "C.UTF-8"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return _PROGRESS.sub("", done.stdout)


def run_page(page: Path, folder: Path) -> Stale:
    text, stale = page.read_text(), Stale()
    for name in ("examples", "configs"):
        shutil.copytree(ROOT / name, folder / name)
    names = {"__name__": "__docs__"}
    with contextlib.chdir(folder):
        for block in BLOCK.finditer(text):
            if block[1] == "python":
                exec(compile(block[2], page.name, "exec"), names)
                continue
            for command in _COMMAND.finditer(text, *block.span(2)):
                printed = _printed_by(command[1])
                if command[2] and not same_output(command[2], printed):
                    stale.outputs[command.span(2)] = printed
    for link in _PICTURE.findall(text):
        shown, drawn = page.parent / link, folder / Path(link).name
        if drawn.exists() and not same_picture(shown, drawn):
            stale.pictures[shown] = drawn.read_bytes()
    return stale


def refresh(page: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        stale = run_page(page, Path(folder))
    text = page.read_text()
    for (start, end), printed in sorted(stale.outputs.items(), reverse=True):
        text = text[:start] + printed + text[end:]
    page.write_text(text)
    for path, content in stale.pictures.items():
        path.write_bytes(content)
    print(f"{page.name}: rewrote {len(stale.outputs)} outputs and {len(stale.pictures)} pictures")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        refresh(Path(argument).resolve())
