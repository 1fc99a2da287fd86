"""What the code for one table or figure is given."""

import contextlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from skcli.experiment.results import Result
from skcli.files.output import text_output
from skcli.learn.pictures.figures import drawing


class NotRun(Exception):
    """A result that a section needs is not there."""


@dataclass(frozen=True)
class Section:
    name: str
    #: Its entry in paper.yaml.
    spec: dict[str, Any]
    data: Path
    output: Path
    #: The results of one of the paper's experiments.
    results: Callable[[str], list[Result]]

    def result(self, kernel: str, choice: dict[str, Any] | None = None) -> Result:
        """`kernel` is as in results.tsv, less its dtype.

        The section's `experiment`, `dataset` and `evaluation` narrow it; `choice` overrides those.
        """
        wanted = self.spec | (choice or {})
        (found,) = [
            result
            for result in self.results(wanted["experiment"])
            if result.cell.kernel.removesuffix(" dtype=float32") == kernel
            and wanted.get("dataset") in (None, result.cell.dataset)
            and wanted.get("evaluation") in (None, result.evaluation)
        ]
        return found

    def summary(self, kernel: str, choice: dict[str, Any] | None = None) -> dict[str, Any]:
        if (summary := self.result(kernel, choice).summary) is None:
            raise NotRun(kernel)
        return summary

    def remembered(self, key: Any, measure: Callable[[], Any]) -> Any:
        """Each measurement is saved as it is made, so a stopped run goes on from there."""
        path, name = self.output / f"{self.name}.json", json.dumps(key, sort_keys=True)
        known = json.loads(path.read_text()) if path.exists() else {}
        if name not in known:
            known[name] = measure()
            with text_output(path) as stream:
                json.dump(known, stream, indent=1)
        return known[name]

    @property
    def picture(self) -> str:
        """The Markdown that shows what `figure` drew."""
        return f"![{self.spec['title']}]({self.name}.png)"

    @contextlib.contextmanager
    def figure(self, width: float, height: float) -> Iterator[Any]:
        from matplotlib import rc_context

        with (
            drawing(self.output / f"{self.name}.png", (width, height), dpi=90) as figure,
            # Logarithmic axes write their powers of ten as maths.
            rc_context({"text.parse_math": True}),
        ):
            figure.set_layout_engine("constrained")
            yield figure
            # Ticks are made when first drawn, which must be while that setting holds.
            figure.draw_without_rendering()
