"""Pictures of an evaluation's test results."""

from typing import Any

import numpy as np

from skcli.files.output import StrPath
from skcli.learn.evaluation.metrics import Predictions, pooled, title_of
from skcli.learn.evaluation.splits import Design
from skcli.learn.evaluation.summary import shown
from skcli.learn.evaluation.trials import Outcome
from skcli.learn.pictures.figures import drawing, literal
from skcli.learn.pictures.plot import MAX_NAMED_TICKS, MAX_VECTOR_POINTS

MAX_NUMBERED_CLASSES = 30
_GUIDE = {"color": "0.5", "linestyle": "--", "linewidth": 0.8}


def draw_results(
    output: StrPath,
    design: Design,
    outcomes: list[Outcome],
    summary: dict[str, Any],
    title: str | None,
    dpi: int,
) -> None:
    tests, count = [outcome.predictions for outcome in outcomes], len(design.classes)
    side = float(np.clip(3 + 0.25 * count, 5.5, 11))
    with drawing(output, (9.5, 5.2) if count == 2 else (side + 0.8, side), dpi) as figure:
        if count == 2:
            _curves(figure.subplots(1, 2), tests, design, summary)
        elif count:
            _confusion(figure.subplots(), pooled(tests), design.classes, summary)
        else:
            _agreement(figure.subplots(), pooled(tests), summary)
        heading = f"{summary['records']:,} records; {design.description}"
        figure.suptitle(literal(heading if title is None else title, 90), fontsize=10)


def _stated(summary: dict[str, Any], *names: str) -> str:
    unit, known = "%" if summary["classes"] else "", summary["metrics"]
    return ", ".join(f"{title_of(n)} {shown(summary, n)}{unit}" for n in names if n in known)


def _curves(panels: Any, tests: list[Predictions], design: Design, summary: dict[str, Any]) -> None:
    """Each split's curve, and their mean. Scores of different SVMs are not on one scale."""
    from sklearn.metrics import average_precision_score, precision_recall_curve, roc_curve

    tests = [one for one in tests if np.ptp(one.truth)] or [pooled(tests)]
    grid, many = np.linspace(0, 1, 501), len(tests) > 1
    style = {"color": "tab:blue", "linewidth": 0.7 if many else 1.8, "alpha": 0.35 if many else 1}
    (left, right), found, precisions, areas = panels, [], [], []
    for tested in tests:
        if not np.ptp(tested.truth):
            left.text(0.5, 0.6, "The test set has only one class.", ha="center")
            continue
        pair = tested.truth, tested.scores[:, 1]
        false, true, _ = roc_curve(*pair)
        precision, recall, _ = precision_recall_curve(*pair)
        (each,) = left.plot(false, true, **style)
        # The last point is scikit-learn's own, and belongs to no threshold.
        precision[-1] = precision[-2]
        right.plot(recall, precision, drawstyle="steps-post", **style)
        found.append(np.interp(grid, false, true))
        precisions.append(precision[::-1][np.searchsorted(recall[::-1], grid)])
        areas.append(average_precision_score(*pair))
    if many:
        (mean,) = left.plot([0, *grid], [0, *np.mean(found, axis=0)], color="tab:blue", linewidth=2)
        right.plot(grid, np.mean(precisions, axis=0), color="tab:blue", linewidth=2)
        left.legend([mean, each], ["mean", f"each {design.unit}"], loc="lower right", frameon=False)
    left.plot([0, 1], [0, 1], **_GUIDE)
    right.axhline(np.mean([one.truth.mean() for one in tests]), **_GUIDE)
    left.set(xlabel="false positive rate", ylabel="true positive rate")
    named = "" if design.unit == "task" else f' of "{literal(design.classes[1])}"'
    right.set(xlabel=f"recall{named}", ylabel="precision")
    left.set_title(_stated(summary, "roc"), fontsize=10)
    right.set_title(f"average precision {np.mean(areas):.1%}" if areas else "", fontsize=10)
    for axes in panels:
        axes.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), aspect="equal")


def _confusion(
    axes: Any, tested: Predictions, classes: tuple[str, ...], summary: dict[str, Any]
) -> None:
    from sklearn.metrics import confusion_matrix

    counts = confusion_matrix(tested.truth, tested.predicted, labels=np.arange(len(classes)))
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    image = axes.imshow(shares, vmin=0, vmax=1, cmap="Blues", interpolation="none")
    axes.figure.colorbar(image, shrink=0.75, label="share of the true class")
    size = 10 if len(classes) <= 10 else 7
    if len(classes) <= MAX_NUMBERED_CLASSES:
        for row, column in np.argwhere(counts):
            colour = "white" if shares[row, column] > 0.5 else "black"
            text = str(counts[row, column])
            axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=size)
    ticks = range(0, len(classes), -(-len(classes) // MAX_NAMED_TICKS))
    names = [literal(classes[at]) for at in ticks]
    upright = max(map(len, names)) * len(names) > 60
    axes.set_xticks(ticks, names, fontsize=size, rotation=90 if upright else 0)
    axes.set_yticks(ticks, names, fontsize=size)
    axes.set(xlabel="predicted class", ylabel="true class")
    axes.set_title(_stated(summary, "accuracy", "balanced_error"), fontsize=10)


def _agreement(axes: Any, tested: Predictions, summary: dict[str, Any]) -> None:
    count, both = len(tested.truth), np.concatenate([tested.truth, tested.predicted])
    axes.scatter(
        tested.truth,
        tested.predicted,
        s=np.clip(8000 / count, 3, 25),
        linewidths=0,
        alpha=0.6,
        rasterized=count > MAX_VECTOR_POINTS,
    )
    margin = 0.04 * (np.ptp(both) or 1)
    limits = both.min() - margin, both.max() + margin
    axes.plot(limits, limits, **_GUIDE)
    axes.set(xlim=limits, ylim=limits, aspect="equal", xlabel="measured", ylabel="predicted")
    axes.set_title(_stated(summary, "r2", "rmse", "spearman"), fontsize=10)
