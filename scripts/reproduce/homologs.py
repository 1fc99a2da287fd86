"""A homology search, standing in for the PSI-BLAST runs that give the papers their neighbours."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

import skcli
from skcli.errors import SkcliWarning
from skcli.files.output import text_output


def write_homologs(output: Path, data: Path, search: dict[str, Any]) -> None:
    """A table of query and hit, best first. No label is looked at.

    Reversed sequences have the same lengths and composition but no homologs. A hit must beat the
    best score that all but the share `false_hits` of the queries get among those decoys.
    """
    queries = skcli.read(*(data / name for name in search["queries"]))
    database = skcli.read(data / search["database"])
    options = {"alphabet": "protein", "dtype": "float32", **search["kernel"]}
    decoys = [sequence[::-1] for sequence in database.data.strings]
    with warnings.catch_warnings(action="ignore", category=SkcliWarning):
        # A sequence shorter than the window has no hits, which needs no warning.
        by_chance = skcli.gram(queries, decoys, **options).max(axis=1)
        matrix = skcli.gram(queries, database, **options)
    threshold = np.quantile(by_chance, 1 - search["false_hits"])
    with text_output(output) as table:
        for at, scores in enumerate(matrix):
            hits = np.flatnonzero(scores > threshold)
            ranked = hits[np.argsort(-scores[hits], kind="stable")]
            others = [
                hit for hit in ranked if database.data.strings[hit] != queries.data.strings[at]
            ]
            table.writelines(
                f"{queries.ids[at]}\t{database.ids[hit]}\n" for hit in others[: search["most"]]
            )
