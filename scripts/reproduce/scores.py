"""Tables and figures from the results of `skcli run`."""

from collections import Counter
from typing import Any

import numpy as np

import skcli
from scripts.reproduce.section import NotRun, Section
from skcli.experiment.report import markdown_table
from skcli.learn.evaluation.summary import percent

_COMPLEMENTS = {"error": "accuracy", "training_error": "training_accuracy"}


def score_table(section: Section) -> str:
    """A column without a metric takes the row's next published figure."""
    spec, rows = section.spec, []
    for row in spec["rows"]:
        published = iter(row.get("published", []))
        cells = [
            _score(section, spec | row | column)
            if "metric" in column
            else str(next(published, None) or "")
            for column in spec["columns"]
        ]
        rows.append([row.get("label") or row["kernel"], *cells])
    return markdown_table(["kernel", *(column["title"] for column in spec["columns"])], rows)


def _score(section: Section, choice: dict[str, Any]) -> str:
    kernel = choice.get("template", "{}").format(choice["kernel"])
    try:
        metrics = section.summary(kernel, choice)["metrics"]
    except NotRun:
        return "not run"
    value = metrics[_COMPLEMENTS.get(choice["metric"], choice["metric"])]
    if choice["metric"] in _COMPLEMENTS:
        value = value | {"mean": 1 - value["mean"]}
    return percent(value if choice.get("spread") else value | {"sd": None})


def estimator_errors(section: Section) -> str:
    """The sampled matrix against the exact one, over all entries off the diagonal."""
    rows = []
    for row in section.spec["rows"]:
        exact, sampled = (
            section.result(template.format(row["kernel"]), row)
            for template in ("mismatch {}", "approx-mismatch {} method=sample")
        )
        cells = ["not run"] * 3
        if exact.matrix and sampled.matrix:
            rms, mean = _differences(exact.cell.job.output, sampled.cell.job.output)
            predicted = sampled.matrix["estimated_error"] or 0
            cells = [f"{error:.1e}" if error else "0" for error in (rms, predicted, mean)]
        paper = [str(figure) for figure in row.get("published", ["", ""])]
        rows.append([row["experiment"], row["kernel"], *cells[:2], paper[0], cells[2], paper[1]])
    header = ["data", "kernel", "RMSE", "as skcli predicts it", "paper", "MAE", "paper"]
    return markdown_table(header, rows)


def _differences(exact: str, sampled: str) -> tuple[float, float]:
    first, second = skcli.load(exact), skcli.load(sampled)
    squares = magnitudes = 0.0
    for (_, ours), (_, theirs) in zip(first.bands(), second.bands(), strict=True):
        errors = np.abs(np.subtract(ours, theirs, dtype=np.float64))
        squares, magnitudes = squares + np.vdot(errors, errors), magnitudes + errors.sum()
    # Both diagonals are exactly 1, so they add nothing to the sums.
    entries = first.shape[0] * (first.shape[0] - 1)
    return float(np.sqrt(squares / entries)), float(magnitudes / entries)


def tasks_above_threshold(section: Section) -> str:
    """For each ROC50, the number of tasks that reach it. The first kernel is the baseline."""
    spec, rows = section.spec, []
    summaries = {label: section.summary(kernel) for label, kernel in spec["kernels"].items()}
    scores = {
        kernel: np.array([task["roc50"] for task in summary["splits"]])
        for kernel, summary in summaries.items()
    }
    baseline, thresholds = next(iter(scores.values())), np.linspace(0, 1, 201)
    with section.figure(7, 4) as figure:
        axes = figure.subplots()
        for kernel, own in scores.items():
            style = {"color": "black", "linewidth": 2} if own is baseline else {}
            axes.plot(thresholds, (own > thresholds[:, None]).sum(axis=1), label=kernel, **style)
            means = [percent(summaries[kernel]["metrics"][name]) for name in ("roc", "roc50")]
            contest = "" if own is baseline else f"{sum(own > baseline)} / {sum(own < baseline)}"
            rows.append([kernel, *means, contest])
        axes.set(xlabel="ROC50 threshold", ylabel="tasks above it", xlim=(0, 1), ylim=0)
        axes.legend(fontsize=8)
    header = ["kernel", "ROC", "ROC50", "tasks with a better / worse ROC50 than the first"]
    return f"{section.picture}\n\n{markdown_table(header, rows)}"


def main_class_errors(section: Section) -> str:
    """How often the first level of the label is wrong, for each value of that level."""
    spec, errors = section.spec, {}
    for label, kernel in spec["kernels"].items():
        tested, wrong = Counter(), Counter()
        for entry in section.summary(kernel)["confusion"]:
            true, called = (entry[key].partition(".")[0] for key in ("label", "predicted"))
            tested[true] += entry["records"]
            wrong[true] += entry["records"] * (true != called)
        errors[label] = [100 * wrong[main] / tested[main] for main in map(str, spec["classes"])]
    names = list(spec["classes"].values())
    with section.figure(8, 3.6) as figure:
        axes, width = figure.subplots(), 0.8 / len(errors)
        for position, (label, values) in enumerate(errors.items()):
            centres = np.arange(len(names)) - 0.4 + (position + 0.5) * width
            axes.bar(centres, values, width, label=label)
        axes.set_xticks(range(len(names)), names, fontsize=9)
        axes.set(ylabel="test error on the main class (%)")
        axes.legend(fontsize=8)
    rows = [[label, *(f"{value:.1f}" for value in values)] for label, values in errors.items()]
    return f"{section.picture}\n\n{markdown_table(['kernel', *names], rows)}"
