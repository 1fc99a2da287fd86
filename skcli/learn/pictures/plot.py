"""Pictures of a matrix: a heat map, and a kernel PCA scatter."""

import os
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from skcli.errors import InputError, UsageError, quoted
from skcli.learn.labels import are_quantities, as_number
from skcli.learn.pictures.figures import colours, drawing, literal
from skcli.learn.pictures.placement import cluster_order, principal_components, shrink
from skcli.readers.labels import LabelFile
from skcli.results.reading.foreign import AnyMatrix
from skcli.runtime.arrays import Floats, Int64s

#: A heat map has at most this many cells a side; beyond, a cell is a mean of entries.
MAX_CELLS = 800
MAX_NAMED_TICKS = 60
MAX_LEGEND_CLASSES = 20
MAX_VECTOR_POINTS = 5000
_CHOICES = {
    "kind": ("heatmap", "pca"),
    "order": ("auto", "label", "cluster", "input"),
    "task": ("auto", "classification", "regression"),
}


@dataclass(frozen=True)
class Picture:
    kind: str = "heatmap"
    order: str = "auto"
    title: str | None = None
    dpi: int = 150
    seed: int = 0
    #: Whether the labels are classes or measured values, as for `skcli evaluate`.
    task: str = "auto"

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise UsageError(f"--{name} must be one of {', '.join(choices)}, not {value}.")
        if self.kind == "pca" and self.order != "auto":
            raise UsageError("--order is for heat maps, not for --kind pca.")
        if self.seed < 0:
            raise UsageError(f"--seed must be at least 0, not {self.seed}.")
        if not 30 <= self.dpi <= 1200:
            raise UsageError(f"--dpi must be from 30 to 1200, not {self.dpi}.")


def relabelled(stored: AnyMatrix, file: LabelFile) -> AnyMatrix:
    rows = file.values(stored.row_ids)
    if stored.square:
        return replace(stored, row_labels=rows, col_labels=rows)
    columns = file.values(stored.col_ids) if file.lists(stored.col_ids) else stored.col_labels
    return replace(stored, row_labels=rows, col_labels=columns)


def plot_matrix(stored: AnyMatrix, output: str | os.PathLike[str], picture: Picture) -> None:
    if not stored.square and (picture.kind == "pca" or picture.order == "cluster"):
        cause = "was computed with --against, and PCA and clustering need a square matrix."
        raise InputError(stored.path, cause)
    with drawing(output, (7.5, 6.5), picture.dpi) as figure:
        axes = figure.subplots()
        (_scatter if picture.kind == "pca" else _heat_map)(axes, stored, picture)
        title = _title(stored) if picture.title is None else picture.title
        axes.set_title(literal(title, 90), fontsize=11)


def _title(stored: AnyMatrix) -> str:
    shown = [
        name if value is True else f"{name}={value}"
        for name, value in stored.params.items()
        if value is not None and value is not False
    ]
    return (
        f"{stored.algo} ({', '.join(shown)})"
        if shown
        else stored.algo or os.path.basename(stored.path)
    )


def _measured(labels: list[str] | None, task: str) -> Floats | None:
    """The labels as values on a scale, with NaN for a missing one. None if they are classes."""
    if labels is None or task == "classification":
        return None
    given = list(filter(None, labels))
    words = [label for label in given if as_number(label) is None]
    if task == "regression" and words:
        raise UsageError(f"--task regression needs numbers, but one label is {quoted(words[0])}.")
    # Whole numbers that no legend could list are better seen on a scale too.
    many = not words and len(set(given)) > max(MAX_LEGEND_CLASSES, len(given) / 10)
    if not given or not (task == "regression" or many or are_quantities(given)):
        return None
    return np.array([as_number(label) for label in labels], dtype=float)


def _label_key(label: str) -> list[tuple[float, str]]:
    """Puts 2 before 10, and 1.2.1 before 1.14.1."""
    numbers = ((as_number(part), part) for part in label.split("."))
    return [(np.inf if number is None else number, part) for number, part in numbers]


def _label_order(labels: list[str] | None, count: int, task: str) -> Int64s:
    if labels is None:
        return np.arange(count)
    if (values := _measured(labels, task)) is not None:
        return np.argsort(values, kind="stable")
    rank = {label: at for at, label in enumerate(sorted(set(labels), key=_label_key))}
    return np.argsort([rank[label] for label in labels], kind="stable")


def _heat_map(axes: Any, stored: AnyMatrix, picture: Picture) -> None:
    (height, width), order = stored.shape, picture.order
    labelled = bool(stored.row_labels or stored.col_labels)
    if order == "auto":
        order = "label" if labelled else "cluster" if stored.square else "input"
    if order == "label" and not labelled:
        raise UsageError("--order label needs labels, and the matrix has none. Give --labels FILE.")
    row_labels, col_labels = (
        (stored.row_labels, stored.col_labels) if order == "label" else (None,) * 2
    )
    rows = _label_order(row_labels, height, picture.task)
    columns = _label_order(col_labels, width, picture.task)
    if order == "cluster":
        rows = columns = cluster_order(stored, picture.seed)

    cells = shrink(stored, rows, columns, MAX_CELLS, skip_diagonal=stored.square)
    # The diagonal and a few near-copies would otherwise leave all the rest in one colour.
    others = cells[~np.eye(len(cells), dtype=bool)] if stored.square and height > 1 else cells
    low, high = others.min(), np.quantile(others, 0.99)
    high = high if high > low else others.max() if others.max() > low else cells.max()
    image = axes.imshow(
        cells,
        vmin=low,
        vmax=high if high > low else low + 1,
        cmap="viridis",
        extent=(0, width, height, 0),
        aspect="equal" if stored.square else "auto",
        interpolation="none",
    )
    quantity = "normalised kernel value" if stored.normalized else "kernel value"
    axes.figure.colorbar(
        image,
        shrink=0.75,
        extend="max" if cells.max() > high else "neither",
        label=quantity if cells.shape == stored.shape else f"mean {quantity} in a cell",
    )
    how = {"label": "by label", "cluster": "clustered", "input": "in input order"}[order]
    axes.set_xlabel(f"{width:,} {'records' if stored.square else 'reference records'}, {how}")
    if not stored.square:
        axes.set_ylabel(f"{height:,} records")
    _name_ticks(axes.yaxis, rows, stored.row_ids, row_labels, picture.task)
    _name_ticks(axes.xaxis, columns, stored.col_ids, col_labels, picture.task)
    if (
        any(len(tick.get_text()) > 5 for tick in axes.get_xticklabels())
        or len(axes.get_xticks()) > 12
    ):
        axes.tick_params(axis="x", labelrotation=90)


def _name_ticks(
    axis: Any, order: Int64s, ids: list[str], labels: list[str] | None, task: str
) -> None:
    """Name the classes, as many as there is room for, or else the records if they are few."""
    if labels is None:
        if len(order) <= MAX_NAMED_TICKS:
            names = [literal(ids[record]) for record in order]
            axis.set_ticks(np.arange(len(order)) + 0.5, names, fontsize=6)
        return
    if (values := _measured(labels, task)) is not None:
        places = np.unique(np.linspace(0, np.isfinite(values).sum() - 1, 9).astype(int))
        axis.set_ticks(places + 0.5, [f"{one:.5g}" for one in values[order[places]]], fontsize=8)
        return
    sizes = Counter(labels[record] for record in order)
    ends = np.cumsum(list(sizes.values()))
    middles = dict(zip(sizes, ends - np.array(list(sizes.values())) / 2, strict=True))
    ticks: dict[float, str] = {}
    for label, _ in sizes.most_common(MAX_NAMED_TICKS):
        if all(abs(middles[label] - taken) >= len(order) / 45 for taken in ticks):
            ticks[middles[label]] = literal(label)
    axis.set_ticks(list(ticks), list(ticks.values()), fontsize=8)
    if len(sizes) <= MAX_NAMED_TICKS:
        rule = axis.axes.axhline if axis is axis.axes.yaxis else axis.axes.axvline
        for end in ends[:-1]:
            rule(end, color="white", linewidth=0.4, alpha=0.6)


def _scatter(axes: Any, stored: AnyMatrix, picture: Picture) -> None:
    count = stored.shape[0]
    if count < 3:
        raise InputError(stored.path, f"kernel PCA needs at least 3 records, and it has {count}.")
    points, shares = principal_components(stored, picture.seed)
    axes.set_xlabel(f"component 1 ({shares[0]:.1%} of the variance)")
    axes.set_ylabel(f"component 2 ({shares[1]:.1%})")
    style = {
        "s": np.clip(12000 / count, 4, 36),
        "linewidths": 0,
        "alpha": 0.85,
        "rasterized": count > MAX_VECTOR_POINTS,
    }
    # Shuffled, so that no label hides the others; the grey ones go underneath.
    shuffled = np.random.default_rng(picture.seed).permutation(count)
    labels = (
        [stored.row_labels[record] for record in shuffled] if stored.row_labels else [""] * count
    )
    if (values := _measured(labels, picture.task)) is None:
        _by_class(axes, points[shuffled], labels, style)
    else:
        _on_scale(axes, points[shuffled], values, style)


def _on_scale(axes: Any, points: Floats, values: Floats, style: dict[str, Any]) -> None:
    known = np.isfinite(values)
    axes.scatter(*points[~known].T, color="0.85", **style)
    values = values[known]
    # Affinities and concentrations span decades, and would leave most points in one colour.
    skewed = (
        values.min() > 0
        and values.max() > 100 * values.min()
        and np.median(values) < values.max() / 10
    )
    dots = axes.scatter(
        *points[known].T, c=values, norm="log" if skewed else "linear", cmap="viridis", **style
    )
    axes.figure.colorbar(dots, shrink=0.75, label="label")


def _by_class(axes: Any, points: Floats, labels: list[str], style: dict[str, Any]) -> None:
    from matplotlib.colors import to_rgba
    from matplotlib.lines import Line2D

    sizes = Counter(sorted(filter(None, labels)))
    named = sorted((label for label, _ in sizes.most_common(MAX_LEGEND_CLASSES)), key=_label_key)
    colour_of = dict(zip(named, colours(len(named)), strict=True))
    rest = to_rgba("0.85" if named else "tab:blue")
    order = sorted(range(len(labels)), key=lambda record: labels[record] in colour_of)
    axes.scatter(*points[order].T, c=[colour_of.get(labels[at], rest) for at in order], **style)
    entries = [(literal(label), colour) for label, colour in colour_of.items()]
    if len(sizes) > len(named):
        entries.append((f"{len(sizes) - len(named):,} others", rest))
    if entries:
        dots = [Line2D([], [], linestyle="", marker="o", color=colour) for _, colour in entries]
        names = [name for name, _ in entries]
        axes.legend(dots, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
