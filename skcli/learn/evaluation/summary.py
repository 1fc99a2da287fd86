"""An evaluation's summary, as JSON values and in words."""

import statistics
from collections import Counter
from typing import Any

import numpy as np

from skcli.learn.evaluation.metrics import Predictions, ancestors_by_level, measure, title_of
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.splits import Design
from skcli.learn.evaluation.trials import Outcome

BOOTSTRAP_SAMPLES = 100


def summarise(outcomes: list[Outcome], design: Design, protocol: Protocol) -> dict[str, Any]:
    """What `skcli evaluate --json` prints."""
    samples = spread = [outcome.metrics for outcome in outcomes]
    if len(outcomes) == 1:
        spread = _bootstrap(outcomes[0].predictions, design, protocol)
    metrics = {}
    for name in max(samples, key=len):
        values = [sample[name] for sample in spread if name in sample]
        metrics[name] = {
            "mean": statistics.fmean(sample[name] for sample in samples if name in sample),
            "sd": statistics.stdev(values) if len(values) > 1 else None,
        }
    confusion: Counter[tuple[int, int]] = Counter()
    for outcome in outcomes:
        tested = outcome.predictions
        confusion.update(zip(tested.truth.tolist(), tested.predicted.tolist(), strict=True))
    return {
        "protocol": design.description,
        "records": design.record_count,
        "classes": list(design.classes),
        "seed": protocol.seed,
        "C": list(protocol.C),
        "spread": "bootstrap" if len(outcomes) == 1 else f"{design.unit}s",
        "metrics": metrics,
        "splits": [
            {
                "name": outcome.split.name,
                "train": len(outcome.split.train),
                "test": len(outcome.split.test),
                "C": outcome.C,
                **outcome.metrics,
            }
            for outcome in outcomes
        ],
        "confusion": [
            {"label": design.classes[true], "predicted": design.classes[called], "records": count}
            for (true, called), count in sorted(confusion.items())
        ],
    }


def _bootstrap(tested: Predictions, design: Design, protocol: Protocol) -> list[dict[str, float]]:
    random, count = np.random.default_rng(protocol.seed), len(tested.truth)
    ancestors = ancestors_by_level(design.classes, protocol.level_separator)
    return [
        measure(tested.take(random.integers(count, size=count)), ancestors)
        for _ in range(BOOTSTRAP_SAMPLES)
    ]


def headline(summary: dict[str, Any]) -> str:
    """The metric to rank kernels by. Tasks have so few positives that accuracy says nothing."""
    return "roc50" if summary["protocol"].endswith(("task", "tasks")) else "accuracy"


def percent(metric: dict[str, Any], digits: int = 1) -> str:
    """A summary's metric as "59.5 ± 3.1"."""
    spread = "" if metric["sd"] is None else f" ± {100 * metric['sd']:.{digits}f}"
    return f"{100 * metric['mean']:.{digits}f}{spread}"


def describe(summary: dict[str, Any]) -> str:
    """A sentence on what was done."""
    chosen = sorted({split["C"] for split in summary["splits"]})
    costs = ", ".join(f"{cost:g}" for cost in chosen)
    if len(summary["C"]) > 1:
        tried = ", ".join(f"{cost:g}" for cost in summary["C"])
        costs += f" (chosen from {tried} inside each training set)"
    dropped = summary["duplicates_dropped"]
    without = f" (duplicates dropped: {dropped:,})" if dropped else ""
    return (
        f"{summary['records']:,} records{without} in {len(summary['classes']):,} classes; "
        f"{summary['protocol']}; C = {costs}."
    )


def spread_note(summary: dict[str, Any]) -> str:
    over = summary["spread"].replace("bootstrap", "bootstrap samples of the test set")
    return f"Per cent, ± the standard deviation over {over}."


def as_text(summary: dict[str, Any]) -> str:
    rows = {title_of(name): percent(value, 2) for name, value in summary["metrics"].items()}
    width = max(map(len, rows))
    lines = [
        f"{title:<{width}}  {' ' * (3 - text.index('.'))}{text}" for title, text in rows.items()
    ]
    return "\n".join([describe(summary), spread_note(summary), "", *lines])
