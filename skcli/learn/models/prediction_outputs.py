"""What `skcli predict` writes for each choice of flags."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from skcli.errors import UsageError, warn
from skcli.learn.models import explanation_files as arrays
from skcli.learn.models import score_files
from skcli.learn.models.explanation import Explained, Wanted, check_hypothetical
from skcli.learn.models.model import Model
from skcli.records.records import Records

# gkmexplain's last mode is the middle position of the one before.
_MIDDLE_MODE = 5


@dataclass(frozen=True)
class Outputs:
    output: str | None
    explain: bool
    mutate: bool
    modisco: str | None
    mode: int | None
    explained: str | None

    def __post_init__(self) -> None:
        others = self.explain or self.mutate or self.modisco is not None
        if self.mode is not None and (others or self.npz):
            raise UsageError("--gkmexplain writes text, and no other explanation beside it.")
        if self.explained is not None and not others and self.mode is None:
            raise UsageError("--class needs --explain: without it, every class's score is written.")
        if self.npz and not others:
            raise UsageError(
                f"-o {self.output}: arrays need --explain or --mutate. Scores are TSV."
            )
        if self.explain and self.mutate and not self.npz:
            raise UsageError("--explain and --mutate are two tables. For both, use -o FILE.npz.")

    @property
    def npz(self) -> str | None:
        return self.output if self.output and self.output.lower().endswith(".npz") else None

    def opened(self, inputs: Sequence[str], force: bool) -> AbstractContextManager[TextIO]:
        """The text's destination, once every output has been checked."""
        arrays.check_array_outputs(self.npz, self.modisco, inputs, force)
        return score_files.checked_output(None if self.npz else self.output, list(inputs), force)

    def write(self, stream: TextIO, model: Model, batches: Iterable[Records], shown: bool) -> int:
        """Returns the number of records."""
        if not (self.npz or self.modisco):
            return self._write_text(stream, model, batches, shown)
        if self.modisco:
            check_hypothetical(model.predictor, "--modisco")
        wanted = Wanted(
            self.explain or bool(self.modisco), self.mutate and bool(self.npz), None, self.explained
        )
        wanted.check(model.predictor)
        if wanted.importance and not model.predictor.has_letter_scores:
            warn(f"this {model.fitted.kernel.name} model has no hypothetical scores to write.")
        beside = Path(self.modisco) if self.modisco else Path(str(self.npz)).parent
        with arrays.Spool(beside) as spool:
            if self.npz:
                deque(map(spool.add, self._explained(model, batches, wanted, shown)), 0)
            else:
                self._write_text(stream, model, _spooled(spool, model, batches, wanted), shown)
            if self.npz:
                spool.write_npz(self.npz)
            if self.modisco:
                spool.write_modisco(self.modisco)
            return len(spool.ids)

    def _write_text(
        self, stream: TextIO, model: Model, batches: Iterable[Records], shown: bool
    ) -> int:
        if self.mutate:
            wanted = Wanted(False, True, None, self.explained)
            return arrays.write_mutations(stream, self._explained(model, batches, wanted, shown))
        if self.mode is not None:
            wanted = Wanted(False, False, min(self.mode, _MIDDLE_MODE - 1), self.explained)
            found = self._explained(model, batches, wanted, shown)
            return arrays.write_gkmexplain(stream, found, self.mode == _MIDDLE_MODE)
        svm, predictions = model.fitted.svm, model.predict_batches(batches, explain=self.explain)
        predictions = score_files.with_progress(predictions, shown)
        if self.explain:
            return score_files.write_explanations(stream, svm, predictions, self.explained)
        return score_files.write_predictions(stream, svm, predictions)

    @staticmethod
    def _explained(
        model: Model, batches: Iterable[Records], wanted: Wanted, shown: bool
    ) -> Iterator[Explained]:
        return score_files.with_progress(model.explain_batches(batches, wanted), shown)


def _spooled(
    spool: arrays.Spool, model: Model, batches: Iterable[Records], wanted: Wanted
) -> Iterator[Records]:
    """The batches again, for the table beside the arrays. That gives their warnings."""
    for batch in batches:
        deque(map(spool.add, model.explain_batches([batch], wanted, warns=False)), 0)
        yield batch
