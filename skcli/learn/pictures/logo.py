"""Sequence logos of explanations."""

import os
import re
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from skcli.errors import InputError, UsageError, counted, first_few, quoted, suggestion
from skcli.files.output import StrPath
from skcli.learn.pictures.figures import drawing, literal
from skcli.runtime.extras import require

_TRACKS = ("importance", "hypothetical", "effect")
_SHOWN_UNASKED, _MOST_RECORDS, _MOST_POSITIONS = 3, 12, 1000
_DNA_COLOURS = {"A": "#109648", "C": "#255c99", "G": "#f7b32b", "T": "#d62839"}


def is_explanation(path: StrPath) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "onehot.npy" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def plot_logo(
    explanation: Any,
    output: StrPath,
    *,
    records: str | Sequence[str] = (),
    positions: str | None = None,
    title: str | None = None,
    dpi: int = 150,
) -> str:
    """Draw what `Model.explain` returns, or the .npz of `predict --explain`. Says what it drew.

    `records` are ids; by default, the three with the highest scores. `positions`, such as
    "80-120", count from 1.
    """
    logomaker = require("logomaker", "plot", "A sequence logo")
    pandas = require("pandas", "plot", "A sequence logo")
    arrays = (
        _loaded(explanation) if isinstance(explanation, str | os.PathLike) else vars(explanation)
    )
    ids, letters = [str(name) for name in arrays["ids"]], [str(one) for one in arrays["letters"]]
    tracks = [name for name in _TRACKS if arrays.get(name) is not None]
    chosen = _chosen(ids, arrays["scores"], [records] if isinstance(records, str) else records)
    spans = [_span(positions, ids[at], int(arrays["lengths"][at])) for at in chosen]
    inches = min(24, max(6, 0.12 * max(map(len, spans)))), 0.5 + 1.3 * len(chosen) * len(tracks)
    colours = _DNA_COLOURS if letters == list("ACGT") else "chemistry"
    with drawing(output, inches, dpi) as figure:
        grid = figure.subplots(len(chosen) * len(tracks), squeeze=False).reshape(len(chosen), -1)
        for at, span, panels in zip(chosen, spans, grid, strict=True):
            for track, axes in zip(tracks, panels, strict=True):
                values = arrays[track][at][:, span.start - 1 : span.stop - 1].T
                # Every letter has a positive share of some k-mer; the differences tell the motif.
                if track == "hypothetical":
                    values = values - values.mean(axis=1, keepdims=True)
                if values.any():
                    table = pandas.DataFrame(values, index=span, columns=letters)
                    logomaker.Logo(table, ax=axes, color_scheme=colours, flip_below=False)
                axes.set_xlim(span.start - 0.5, span.stop - 0.5)
                axes.set_ylabel(track)
                axes.spines[["top", "right"]].set_visible(False)
                axes.locator_params(axis="x", integer=True)
            heading = f"{literal(ids[at], 60)}, score {arrays['scores'][at]:.3g}"
            panels[0].set_title(heading, fontsize=10, loc="left")
        grid[-1, -1].set_xlabel("position")
        if title:
            figure.suptitle(literal(title, 90), fontsize=11)
    return f"logo of {first_few([ids[at] for at in chosen])}, out of {counted(len(ids), 'record')}"


def _loaded(path: StrPath) -> Mapping[str, Any]:
    try:
        with np.load(path) as file:
            arrays = {name: file[name] for name in ("ids", "letters", "scores", "lengths")}
            arrays |= {name: file[name] for name in _TRACKS if name in file}
    except FileNotFoundError as error:
        raise InputError(os.fspath(path), f"cannot read it: {error.strerror}.") from error
    except Exception as error:  # NumPy, zipfile and zlib each have their own.
        cause = f"is not a whole .npz of skcli predict --explain ({error})."
        raise InputError(os.fspath(path), cause) from error
    if not arrays.keys() & set(_TRACKS):
        raise InputError(os.fspath(path), f"has none of the arrays {', '.join(_TRACKS)}.")
    return arrays


def _chosen(ids: list[str], scores: Any, wanted: Sequence[str]) -> list[int]:
    if len(wanted) > _MOST_RECORDS:
        raise UsageError(f"one picture holds up to {_MOST_RECORDS} records, not {len(wanted):,}.")
    for name in wanted:
        if name not in ids:
            advice = suggestion(name, ids[:10_000]) or f" There are {first_few(ids)}."
            raise UsageError(f"no record has the id {quoted(name)}.{advice}")
    best = np.argsort(-np.asarray(scores), kind="stable")[:_SHOWN_UNASKED]
    return [ids.index(name) for name in wanted] or best.tolist()


def _span(positions: str | None, name: str, length: int) -> range:
    first, last = 1, length
    if positions is not None:
        given = re.fullmatch(r"([0-9]{1,10})-([0-9]{1,10})", positions)
        if not given or not 1 <= int(given[1]) <= int(given[2]):
            raise UsageError(f"--positions count from 1, as in 80-120, not {quoted(positions)}.")
        first, last = int(given[1]), min(int(given[2]), length)
    if first > last:
        raise UsageError(f"{quoted(name)} has only {counted(length, 'position')}.")
    if last - first >= _MOST_POSITIONS:
        raise UsageError(
            f"{quoted(name)} is too long to draw. Choose up to {_MOST_POSITIONS:,} of its "
            f"{length:,} positions, as with --positions 1-200."
        )
    return range(first, last + 1)
