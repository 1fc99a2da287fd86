"""report.md: an experiment's tables and figures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from skcli.experiment.plan import Experiment, file_stem
from skcli.experiment.results import Result
from skcli.files.output import text_output
from skcli.learn.evaluation.metrics import title_of
from skcli.learn.evaluation.summary import describe, headline, learnt_notes, shown, spread_note
from skcli.learn.pictures.figures import drawing, literal

_MARK = "<!-- Written by skcli run. The next run replaces it. -->"
MAX_CHART_ROWS = 60


def is_own_report(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_MARK)) == _MARK.encode()


def escaped(text: str) -> str:
    """Markdown that shows the text as it is, on one line."""
    text = literal(text, 2000).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore inside a word is plain text already.
    return re.sub(r"[\\`*\[\]|#~$!]|(?<![^\W_])_|_(?![^\W_])|:(?=//)", r"\\\g<0>", text)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are Markdown already."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def write_report(path: Path, experiment: Experiment, results: list[Result], charts: bool) -> None:
    blocks = [_MARK, f"# {escaped(experiment.name)}"]
    if experiment.description:
        blocks.append(escaped(" ".join(experiment.description.split())))
    datasets: dict[str, list[Result]] = {}
    for result in results:
        datasets.setdefault(result.cell.dataset, []).append(result)
    for position, (name, own) in enumerate(datasets.items(), 1):
        blocks.append(f"## {escaped(name)}")
        for number, evaluation in enumerate(own[0].cell.evaluations, 1):
            chart = path.with_name(f"{file_stem(name)}.scores-{position}-{number}.png")
            evaluated = [result for result in own if result.evaluation == evaluation]
            blocks += _scores(evaluated, chart if charts else None)
        blocks += _matrices(
            list({result.cell.number: result for result in own if not result.selection}.values())
        )
    if failures := {result.cell.number: result for result in results if result.error}:
        rows = [
            [str(number), escaped(one.cell.dataset), escaped(one.cell.kernel), escaped(one.error)]
            for number, one in failures.items()
        ]
        blocks += ["## Failed jobs", markdown_table(["job", "dataset", "kernel", "error"], rows)]
    if experiment.skipped:
        rows = [list(map(escaped, pair)) for pair in experiment.skipped.items()]
        blocks += ["## Skipped as impossible", markdown_table(["kernel", "why"], rows)]
    with text_output(path) as stream:
        stream.write("\n\n".join(blocks) + "\n")


def _scores(results: list[Result], chart: Path | None) -> Iterator[str]:
    summaries = [one.summary for one in results if one.summary]
    if not summaries:
        return
    name, first = results[0].evaluation, summaries[0]
    yield f"### Scores: {escaped(name)}" if name else "### Scores"
    splits = [split for summary in summaries for split in summary["splits"]]
    yield f"{describe(first | {'splits': splits})} {spread_note(first)}"
    metrics, main = list(first["metrics"]), headline(first)
    if 0 < len(first["classes"]) <= 5:
        metrics.remove("top5_error")
    rows = []
    for result in results:
        found = result.summary or {"metrics": {}}
        cells = [shown(found, one) if one in found["metrics"] else "" for one in metrics]
        rows.append([escaped(result.kernel), cells[0] or result.status, *cells[1:]])
    yield markdown_table(["kernel", *map(title_of, metrics)], rows)
    for result in results:
        if result.summary and (notes := " ".join(learnt_notes(result.summary))):
            yield escaped(f"{result.kernel}: {notes}")
        if (
            result.selection
            and result.selection.model
            and result.summary
            and result.status == "done"
        ):
            model, final = result.selection.model.name, result.summary["final"]
            yield f"[{escaped(model)}]({model}) has {escaped(final['kernel'])}, C = {final['C']:g}."
    if chart is not None:
        scores = [(one.kernel, one.summary["metrics"][main]) for one in results if one.summary]
        _draw_scores(chart, scores, title_of(main), bool(first["classes"]))
        yield f"![{title_of(main)} of each kernel]({chart.name})"


def _draw_scores(
    path: Path, scores: list[tuple[str, dict[str, float]]], title: str, in_percent: bool
) -> None:
    best = sorted(scores, key=lambda score: -score[1]["mean"])[:MAX_CHART_ROWS]
    scale, unit = (100, " (%)") if in_percent else (1, "")
    with drawing(path, (8, 1 + 0.28 * len(best)), dpi=100) as figure:
        axes, rows = figure.subplots(), range(len(best))
        means = [scale * score["mean"] for _, score in best]
        spreads = [scale * (score["sd"] or 0) for _, score in best]
        axes.errorbar(means, rows, xerr=spreads, fmt="o", capsize=3)
        axes.set_yticks(rows, [literal(kernel, 60) for kernel, _ in best], fontsize=9)
        axes.set(ylim=(len(best) - 0.5, -0.5), xlabel=f"{title}{unit}, ± one standard deviation")
        axes.grid(axis="x", alpha=0.3)


def _matrices(results: list[Result]) -> Iterator[str]:
    rows = []
    for result in results:
        info, details = result.matrix, [result.status, "", "", ""]
        if info:
            method = info["method"]
            if not info["exact"]:
                method += f", estimated error {info['estimated_error']:.1e}"
            link = f"[{escaped(info['matrix'])}]({info['matrix']})"
            details = [link, f"{info['records']:,}", escaped(method), f"{info['seconds']:.2f}"]
        rows.append([str(result.cell.number), escaped(result.cell.kernel), *details])
    yield "### Matrices"
    yield markdown_table(["job", "kernel", "matrix", "records", "method", "seconds"], rows)
    for result in results:
        if result.pictures:
            yield " ".join(f"![{escaped(result.cell.kernel)}]({p.name})" for p in result.pictures)
