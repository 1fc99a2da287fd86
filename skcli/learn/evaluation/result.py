"""A finished evaluation."""

import csv
from dataclasses import dataclass, field
from typing import Any, TextIO

from skcli.files.output import StrPath
from skcli.files.spreadsheet_cells import guarded, guarded_label
from skcli.learn.evaluation.splits import Design
from skcli.learn.evaluation.summary import as_text
from skcli.learn.evaluation.trials import Outcome


@dataclass(frozen=True)
class Evaluation:
    """`summary` is what `skcli evaluate --json` prints. Indexing looks into it."""

    ids: list[str] = field(repr=False)
    design: Design = field(repr=False)
    outcomes: list[Outcome] = field(repr=False)
    summary: dict[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    def __str__(self) -> str:
        return as_text(self.summary)

    def plot(self, output: StrPath, title: str | None = None, dpi: int = 150) -> None:
        """ROC and precision-recall curves, a confusion matrix, or predicted against measured."""
        from skcli.learn.evaluation.charts import draw_results

        draw_results(output, self.design, self.outcomes, self.summary, title, dpi)

    def write_predictions(self, stream: TextIO) -> None:
        """A row for each test of a record. With two classes, the score is the positive one's."""
        table = csv.writer(stream, delimiter="\t", lineterminator="\n")
        classes = list(map(guarded_label, self.design.classes))
        table.writerow([self.design.unit, "id", "label", "predicted", "score"])
        for outcome in self.outcomes:
            tested = outcome.predictions
            scores = tested.scores[:, 1] if len(classes) == 2 else tested.scores.max(axis=1)
            labels = [tested.truth.tolist(), tested.predicted.tolist()]
            if classes:
                labels = [[classes[code] for code in column] for column in labels]
            table.writerows(
                (guarded(outcome.split.name), guarded(self.ids[record]), *cells)
                for record, *cells in zip(outcome.split.test, *labels, scores.tolist(), strict=True)
            )
