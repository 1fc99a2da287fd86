"""An evaluation's summary, as JSON values and in words."""

import math
import statistics
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from skcli.learn.evaluation.learner import level_ancestors
from skcli.learn.evaluation.metrics import (
    Predictions,
    measure,
    pooled,
    title_of,
)
from skcli.learn.evaluation.protocol import DEFAULT_COSTS, Protocol
from skcli.learn.evaluation.splits import Design
from skcli.learn.evaluation.trials import Outcome

BOOTSTRAP_SAMPLES = 100


def summarise(outcomes: list[Outcome], design: Design, protocol: Protocol) -> dict[str, Any]:
    """What `skcli evaluate --json` prints."""
    samples = spread = [outcome.metrics for outcome in outcomes]
    if len(outcomes) == 1:
        spread = _bootstrap(outcomes[0].predictions, design, protocol)
    everything = pooled([outcome.predictions for outcome in outcomes])
    # Small folds, such as of one record, have no R² or ROC of their own.
    overall = measure(everything, level_ancestors(design.classes, protocol))
    metrics = {}
    for name in overall | max(samples, key=len):
        own = [sample[name] for sample in samples if name in sample]
        values = [sample[name] for sample in spread if name in sample]
        metrics[name] = {
            "mean": statistics.fmean(own) if own else overall[name],
            "sd": statistics.stdev(values) if len(values) > 1 else None,
        }
    summary = {
        "task": "classification" if design.classes else "regression",
        "protocol": design.description,
        "records": len(design.used),
        "classes": list(design.classes),
        "seed": protocol.seed,
        "C": list(protocol.C or DEFAULT_COSTS),
        "spread": "bootstrap" if len(outcomes) == 1 else f"{design.unit}s",
        "metrics": metrics,
        "splits": [
            {
                "name": outcome.split.name,
                "train": len(outcome.split.train),
                "test": len(outcome.split.test),
                "C": outcome.choice.C,
                **outcome.learnt,
                **outcome.metrics,
            }
            for outcome in outcomes
        ],
    }
    if protocol.learner != "svm":
        summary["learner"] = protocol.learner
    if design.groups is not None:
        summary["groups"] = len(np.unique(design.groups[design.used]))
    if not design.classes:
        return summary | {"C_scaled": not protocol.C}
    pairs = Counter(zip(everything.truth.tolist(), everything.predicted.tolist(), strict=True))
    summary["confusion"] = [
        {"label": design.classes[true], "predicted": design.classes[called], "records": count}
        for (true, called), count in sorted(pairs.items())
    ]
    return with_pooled_error(summary)


def with_pooled_error(summary: dict[str, Any]) -> dict[str, Any]:
    """In a mean over folds, a class would count only as often as it is tested."""
    if summary["spread"] != "folds":
        return summary
    members, wrong = Counter[str](), Counter[str]()
    for entry in summary["confusion"]:
        members[entry["label"]] += entry["records"]
        wrong[entry["label"]] += entry["records"] * (entry["label"] != entry["predicted"])
    mean = statistics.fmean(wrong[label] / count for label, count in members.items())
    error = summary["metrics"]["balanced_error"] | {"mean": mean}
    return summary | {"metrics": summary["metrics"] | {"balanced_error": error}}


def _bootstrap(tested: Predictions, design: Design, protocol: Protocol) -> list[dict[str, float]]:
    random, count = np.random.default_rng(protocol.seed), len(tested.truth)
    ancestors = level_ancestors(design.classes, protocol)
    return [
        measure(tested.take(random.integers(count, size=count)), ancestors)
        for _ in range(BOOTSTRAP_SAMPLES)
    ]


def headline(summary: dict[str, Any]) -> str:
    """The metric to rank kernels by. Tasks have so few positives that accuracy says nothing."""
    if not summary["classes"]:
        return "r2" if "r2" in summary["metrics"] else "rmse"
    return "roc50" if summary["protocol"].endswith(("task", "tasks")) else "accuracy"


def percent(metric: dict[str, Any], digits: int = 1) -> str:
    """A summary's metric as "59.5 ± 3.1"."""
    spread = "" if metric["sd"] is None else f" ± {100 * metric['sd']:.{digits}f}"
    return f"{100 * metric['mean']:.{digits}f}{spread}"


def shown(summary: dict[str, Any], name: str, digits: int = 1) -> str:
    """A metric in per cent or, for regression, as it is."""
    metric = summary["metrics"][name]
    if summary["classes"]:
        return percent(metric, digits)
    places = digits + 2
    if name in ("rmse", "mae") and metric["mean"] > 0:
        places = max(0, digits + 1 - math.floor(math.log10(metric["mean"])))
    spread = "" if metric["sd"] is None else f" ± {metric['sd']:.{places}f}"
    return f"{metric['mean']:.{places}f}{spread}"


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{float(f'{end(values):.3g}'):g}" for end in (min, max)))


def describe(summary: dict[str, Any]) -> str:
    """A sentence on what was done."""
    splits, scaled = summary["splits"], summary.get("C_scaled")
    chosen = sorted({split["C"] for split in splits})
    costs = _span(chosen) if scaled else ", ".join(f"{cost:g}" for cost in chosen)
    if len(summary["C"]) > 1:
        tried = ", ".join(f"{cost:g}" for cost in summary["C"])
        unit = " times the labels' standard deviation," if scaled else ""
        costs += f" (chosen from {tried}{unit} inside each training set)"
    dropped = summary["duplicates_dropped"]
    without = f" (duplicates dropped: {dropped:,})" if dropped else ""
    task = f" in {len(summary['classes']):,} classes"
    if not summary["classes"]:
        task, costs = ", regression", f"{costs}; tube = {_span([one['tube'] for one in splits])}"
    return f"{summary['records']:,} records{without}{task}; {summary['protocol']}; C = {costs}."


def learnt_notes(summary: dict[str, Any]) -> Iterator[str]:
    """A sentence for each other thing that was settled inside the training sets."""
    splits = summary["splits"]
    if "kernels" in summary:
        wins = Counter(split["kernel"] for split in splits).most_common()
        listed = ", ".join(f"{name} ({count} of {len(splits)})" for name, count in wins)
        yield f"Chosen from {len(summary['kernels'])} kernels inside each training set: {listed}."
    if summary.get("learner") == "mmcrf":
        wrong = {name: 1 - metric["mean"] for name, metric in summary["metrics"].items()}
        levels = ", ".join(f"{wrong[name]:.2%}" for name in wrong if "_level" in name)
        yield f"MMCRF, to a duality gap of {max(split['duality_gap'] for split in splits):.2%}."
        yield f"Error of the whole branch: {wrong['accuracy']:.2%}; level by level: {levels}."
    if any("relearnt" in split for split in splits):
        yield "The combination's weights were learnt again inside each training set."
    if shifts := [split["diagonal_shift"] for split in splits if "diagonal_shift" in split]:
        yield (
            f"The matrix is not positive semi-definite: added {_span(shifts)} to the diagonal of "
            "each training matrix."
            if any(shifts)
            else "The kernel need not be positive semi-definite, but needed no correction."
        )


def spread_note(summary: dict[str, Any]) -> str:
    over = summary["spread"].replace("bootstrap", "bootstrap samples of the test set")
    return f"{'Per cent,' if summary['classes'] else 'Each'} ± the standard deviation over {over}."


def as_text(summary: dict[str, Any]) -> str:
    rows = {title_of(name): shown(summary, name, 2) for name in summary["metrics"]}
    whole = {title: len(text.split()[0].partition(".")[0]) for title, text in rows.items()}
    width, digits = max(map(len, rows)), max(3, *whole.values())
    lines = [f"{t:<{width}}  {' ' * (digits - whole[t])}{text}" for t, text in rows.items()]
    return "\n".join([describe(summary), *learnt_notes(summary), spread_note(summary), "", *lines])
