"""The size and cost of the path index (Heinonen et al. 2012, Table 1)."""

import os
import subprocess
import sys
from pathlib import Path

from scripts.reproduce.section import Section
from scripts.reproduce.stopwatch import duration
from skcli.experiment.report import markdown_table
from skcli.files.container import read_container
from skcli.paths.index_file import FORMAT, VERSION, read_index
from skcli.runtime.resources import readable_size

# A child's peak memory starts at its parent's, so a small process stands between them.
_MEASURE = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "skcli", *sys.argv[1:], "--quiet"], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def _cost(*arguments: str | int | Path) -> tuple[float, int]:
    """The processor seconds and peak bytes of one skcli command."""
    command = [sys.executable, "-c", _MEASURE, *map(str, arguments)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    seconds, peak = subprocess.check_output(command, env=one_thread).split()
    return float(seconds), int(peak)


def path_index(section: Section) -> str:
    spec = section.spec
    depth, key = ("--max-length", spec["max_length"]), [spec["input"], spec["max_length"]]
    file, matrix = section.output / "paths.index", section.output / "from-index.h5"

    def build() -> dict[str, str]:
        seconds, peak = _cost("index", "build", section.data / spec["input"], *depth, "-o", file)
        records, index = read_index(str(file))
        paths = read_container(str(file), FORMAT, VERSION).attributes["paths"]
        return {
            "graphs": f"{len(records):,}",
            "path trees (atoms)": f"{records.data.sizes().sum():,}",
            "tree nodes (paths)": f"{paths:,}",
            "greatest depth": str(index.max_length),
            "distinct paths": f"{len(index):,}",
            "index: time": duration(seconds),
            "index: peak memory": readable_size(peak),
            "index: size": readable_size(file.stat().st_size),
        }

    def compute() -> dict[str, str]:
        seconds, _ = _cost("kernel", "--algo", "path", *depth, file, "-o", matrix, "--threads", 1)
        matrix.unlink()
        return {"frequencies and matrix: time": duration(seconds)}

    ours = section.remembered(["build", key], build) | section.remembered(["matrix", key], compute)
    rows = [[name, value, spec.get("published", {}).get(name, "")] for name, value in ours.items()]
    return markdown_table(["", "skcli", "paper"], rows)
