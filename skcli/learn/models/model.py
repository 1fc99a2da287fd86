"""A model as Python users and the commands see it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from skcli.errors import UsageError
from skcli.files.hdf5 import SIGNATURE
from skcli.files.output import StrPath
from skcli.files.source import Location, Source
from skcli.learn.models.explanation import Explained, Explanation, Wanted, explain, gathered
from skcli.learn.models.fitted import Fitted, read_model, write_model
from skcli.learn.models.held_out import HeldOut
from skcli.learn.models.predictor import InputWarnings, Predictor
from skcli.learn.models.scanning import Sliding, Track, record_pieces, scan_pieces
from skcli.readers.inputs import as_records
from skcli.records.dataset import check_fit
from skcli.records.records import Records
from skcli.runtime.arrays import Floats
from skcli.runtime.partition import parts

# Explanations take this many numbers at a time.
_SHARES_A_BATCH = 1 << 21
# With fewer records a batch, preparing the reference again for each would show.
_LEAST_BATCH = 4096


@dataclass(frozen=True)
class Prediction:
    ids: list[str]
    #: Each record's class or, for regression, its value in writing.
    labels: list[str]
    #: Records × scores: one column, or one for each of more than two classes.
    scores: Floats
    #: If explained, for each record its symbols' shares of those scores, symbols × scores.
    shares: list[Floats] | None = None
    #: If explained, each record as the kernel read it.
    symbols: list[list[str]] | None = None
    #: If the model is calibrated, like `scores`: the positive class's, or each class's.
    probabilities: Floats | None = None


class Model:
    """A fitted SVM with its kernel. Records are what `skcli.read` returns, or a list."""

    def __init__(
        self, fitted: Fitted, threads: int | None = None, memory: str | int | None = None
    ) -> None:
        self.fitted = fitted
        self.predictor = Predictor(fitted, threads, memory)

    def __repr__(self) -> str:
        svm = self.fitted.svm
        return f"<skcli model: {self.fitted.kernel.name}, {svm.task}, {len(svm.support)} vectors>"

    def __reduce__(self) -> tuple[Any, ...]:
        # For process pools. The predictor's trees are built again on the other side.
        settings = self.predictor.settings
        return Model, (self.fitted, settings.threads, settings.memory)

    @property
    def classes(self) -> tuple[str, ...]:
        """Empty for regression. Of two, the second has the positive scores."""
        return self.fitted.svm.classes

    @property
    def biases(self) -> Floats:
        return self.fitted.svm.biases

    @property
    def held_out(self) -> HeldOut | None:
        """What training with `folds` found. A model that was loaded from a file has None."""
        return self.fitted.held_out

    def save(self, path: StrPath) -> None:
        write_model(path, self.fitted)

    def predict(self, records: Any, *, explain: bool = False) -> Prediction:
        """Labels and scores; with `explain`, also each position's share of them."""
        parts = list(self.predict_batches([self._checked(records)], explain=explain))
        scores = np.concatenate([part.scores for part in parts])
        return Prediction(
            [name for part in parts for name in part.ids],
            [label for part in parts for label in part.labels],
            scores,
            [one for part in parts for one in part.shares or []] if explain else None,
            [one for part in parts for one in part.symbols or []] if explain else None,
            self.fitted.svm.probabilities(scores),
        )

    def predict_batches(
        self, batches: Iterable[Records], *, explain: bool = False
    ) -> Iterator[Prediction]:
        """The same for a stream of records, holding only one batch at a time."""
        if explain:
            self.predictor.check_explainable()
        for ids, data, scores in self._scored(batches, explain):
            svm = self.fitted.svm
            found = Prediction(
                ids, svm.labels(scores), scores, None, None, svm.probabilities(scores)
            )
            yield self._explained(found, data) if explain else found

    def explain(
        self, records: Any, *, importance: bool = True, mutate: bool = False, label: Any = None
    ) -> Explanation:
        """Arrays of records × letters × positions, for the score of the class `label`.

        `importance` gives that and the hypothetical scores, and `mutate` the effects.
        """
        wanted = Wanted(importance, mutate, explained=None if label is None else str(label))
        return gathered(self.explain_batches([self._checked(records)], wanted))

    def explain_batches(
        self, batches: Iterable[Records], wanted: Wanted, *, warns: bool = True
    ) -> Iterator[Explained]:
        """The same for a stream of records, holding only one batch at a time."""
        wanted.check(self.predictor)
        for ids, data, scores in self._scored(batches, True, warns):
            yield explain(self.predictor, data, ids, scores, wanted)

    def export(self, output: StrPath | None, *, to: str, label: Any = None) -> str:
        """Write LS-GKM's model ("lsgkm"), or deltaSVM's weights ("kmers") for the class `label`.

        Returns what the user should know about the classes, if anything.
        """
        from skcli.learn.models.exporting import export_model

        return export_model(self.predictor, output, to, None if label is None else str(label))

    def _scored(
        self, batches: Iterable[Records], explain: bool, warns: bool = True
    ) -> Iterator[tuple[list[str], Any, Floats]]:
        """Each part's ids, its records as the kernel takes them, and their scores."""
        predictor, input_warnings = self.predictor, InputWarnings()
        for batch in batches:
            for records in self._parts(self._records(batch), explain):
                data = predictor.encode(records)
                predictor.check_lengths(data, records.ids)
                scores = predictor.scores(data, records.ids, predictor.thread_pool)
                input_warnings.count_symbols(data)
                input_warnings.empty_ids += [records.ids[i] for i in np.flatnonzero(scores.empty)]
                yield records.ids, data, scores.values
        if warns:
            input_warnings.warn()

    def scan(self, records: Any, *, window: int, step: int = 1) -> list[Track]:
        """For each record, the start and the scores of each of its windows."""
        sliding, given = Sliding(window, step), self._records(records)
        pieces: list[list[Track]] = [[] for _ in given.ids]
        for track in scan_pieces(self.predictor, record_pieces([given]), sliding):
            pieces[track.record].append(track)
        nothing = np.zeros(0, np.int64), np.zeros((0, len(self.biases)))
        return [
            Track(
                record,
                name,
                np.concatenate([nothing[0], *(track.starts for track in tracks)]),
                np.concatenate([nothing[1], *(track.scores for track in tracks)]),
            )
            for record, (name, tracks) in enumerate(zip(given.ids, pieces, strict=True))
        ]

    def _records(self, records: Any) -> Records:
        given = as_records(records, self.fitted.kernel.takes, trained_column=self.fitted.column)
        if not len(given):
            raise UsageError("there are no records.")
        self.fitted.check_codebook(given.origins)
        return given

    def _checked(self, records: Any) -> Records:
        given = self._records(records)
        if self.fitted.alphabet is not None:
            check_fit(given, self.fitted.alphabet.name, guessed=False)
        return given

    def _parts(self, records: Records, explain: bool) -> Iterator[Records]:
        if explain:
            spans = parts(records.data.sizes() + 1, _SHARES_A_BATCH // len(self.biases))
        else:
            size = max(_LEAST_BATCH, len(self.fitted.reference))
            spans = parts(np.ones(len(records), np.int64), size)
        for span in spans:
            yield records if len(span) == len(records) else records[span.start : span.stop]

    def _explained(self, prediction: Prediction, data: Any) -> Prediction:
        unknown = "N" if data.alphabet.name == "dna" else "X"
        spelling = np.array([*data.alphabet.symbols, unknown], dtype=object)
        return replace(
            prediction,
            shares=np.split(self.predictor.shares(data), data.offsets[1:-1]),
            symbols=[spelling[data[record]].tolist() for record in range(len(data))],
        )


def load_model(
    path: Location, *, threads: int | None = None, memory: str | int | None = None
) -> Model:
    """A model of `skcli train`, `Model.save` or LS-GKM. It does not need scikit-learn."""
    with Source(path) as source:
        if not source.magic.startswith(SIGNATURE):
            from skcli.learn.models.lsgkm_file import is_lsgkm_model, read_lsgkm_model

            if is_lsgkm_model(source):
                return Model(read_lsgkm_model(source), threads, memory)
        return Model(read_model(source), threads, memory)  # type: ignore[arg-type]
