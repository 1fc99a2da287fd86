"""Streams a sum or a product into a matrix file."""

import json
import math
import time
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from skcli.engine.gram import Values
from skcli.engine.tiling import Tile, strips
from skcli.errors import SkcliError
from skcli.files.formats import GRAM
from skcli.files.output import StrPath
from skcli.learn.combining.parts import Part
from skcli.learn.combining.sources import source_entry, values_hash
from skcli.learn.combining.weights import Weighting
from skcli.results.digests import digest
from skcli.results.header import Header
from skcli.results.reading.stored import COMBINED
from skcli.results.writing.disk_space import check_disk_space, write_errors_reported
from skcli.results.writing.layout import Layout
from skcli.results.writing.partial import Partial
from skcli.results.writing.provenance import check_text, signed, with_input
from skcli.results.writing.sinks import VALUES_FILE
from skcli.results.writing.tile_writer import TileWriter
from skcli.runtime.arrays import Floats
from skcli.runtime.progress import Progress

_BAND_ENTRIES = 1 << 18


def combined(terms: Iterable[Floats], weights: list[float] | None, dtype: str) -> Values:
    """Holds one term at a time, and overwrites it."""
    total: Any = None
    with np.errstate(all="ignore"):
        for at, term in enumerate(terms):
            if weights is not None:
                term *= weights[at]
            join = np.multiply if weights is None else np.add
            total = term if total is None else join(total, term, out=total)
        values: Values = total.astype(dtype, copy=False)
    if not np.isfinite(values).all():
        raise SkcliError(f"the combined values overflow {dtype}. Use normalised matrices.")
    return values


def described(parts: Sequence[Part], weighting: Weighting, inputs: list[dict[str, Any]]) -> Header:
    """The attributes of the result, but for its sources."""
    weights, matrices = weighting.weights, [part.matrix for part in parts]
    errors = [getattr(one, "estimated_error", None) for one in matrices]
    attributes: dict[str, Any] = {
        "algo": COMBINED,
        "params": json.dumps(weighting.params(parts)),
        "inputs": json.dumps(inputs),
        "method": "product" if weights is None else "sum",
        "exact": all(error is None for error in errors),
        "normalized": all(one.normalized for one in matrices)
        and (weights is None or math.isclose(sum(weights), 1)),
        "degree": 1,
        "alphabet": "",
        "alphabet_size": 0,
        "seed": 0,
    }
    if not attributes["exact"]:
        # A bound, where the parts are normalised.
        shares = zip(weights or [1.0] * len(parts), errors, strict=True)
        attributes["estimated_error"] = float(sum(share * (error or 0) for share, error in shares))
    return Header(attributes, {})


def write_combination(
    output: StrPath,
    parts: Sequence[Part],
    weights: list[float] | None,
    header: Header,
    dtype: str,
    command: str,
    started: float,
) -> None:
    whole = Tile(range(len(parts[0].rows)), range(len(parts[0].columns)))
    layout, hashes = Layout(GRAM, whole.shape, dtype), [values_hash() for _ in parts]
    check_text(header)
    check_disk_space(output, layout.value_bytes + header.stored_bytes())

    def terms(rows: range) -> Iterable[Floats]:
        for part, hashed in zip(parts, hashes, strict=True):
            values = part.read(np.arange(rows.start, rows.stop))
            hashed.update(values.data)
            yield values

    with write_errors_reported(output), Partial(output, digest(COMBINED)) as partial:
        with (
            TileWriter(partial.folder / VALUES_FILE, layout, whole.rows, [whole]) as writer,
            Progress("combine", len(whole.rows)) as bar,
        ):
            writer.reserve()
            for band in strips(len(whole.rows), _BAND_ENTRIES // len(whole.columns)):
                tile = Tile(whole.rows[band], whole.columns)
                writer.put(tile, combined(terms(tile.rows), weights, dtype), mirrored=False)
                bar.advance(len(tile.rows))
            for part, hashed in zip(parts, hashes, strict=True):
                header = with_input(header, source_entry(part, output, hashed.hexdigest()))
            writer.finish(signed(header, command, time.perf_counter() - started))
        partial.publish(partial.folder / VALUES_FILE)
