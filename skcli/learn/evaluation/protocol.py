"""How a matrix is to be evaluated. The flags of `skcli evaluate` and the YAML keys are these."""

import dataclasses
import typing
from dataclasses import dataclass
from typing import Any

from skcli.errors import UsageError
from skcli.files.attachment import Attachment
from skcli.kernels.parameters import Parameter, flag_of, parameter

DEFAULT_FOLDS = 5
#: For regression, in units of the training labels' standard deviation.
DEFAULT_COSTS = (0.1, 1.0, 10.0, 100.0)
# At 100, its solver takes many times as long as for all of these.
MMCRF_COSTS = (0.1, 1.0, 10.0)
_SCHEMES = ("folds", "split", "train_size", "tasks")
# Any other option is no part of the identity at its default, so that stored evaluations stay valid.
_FIRST_OPTIONS = (
    *(*_SCHEMES, "repeats", "split_column", "C", "inner_folds", "balanced", "labels"),
    *("label_column", "positive", "level", "level_separator", "drop_duplicates", "seed"),
)
_ABOUT_CLASSES = ("tasks", "level", "positive", "balanced")
_ABOUT_LABELS = ("labels", "label_column", "level", "positive")


@dataclass(frozen=True, kw_only=True)
class Protocol:
    task: str = parameter(
        "auto means regression if the labels are numbers with fractions",
        default="auto",
        choices=("auto", "classification", "regression"),
    )
    learner: str = parameter(
        "mmcrf learns the tree of labels such as 1.2.3", default="svm", choices=("svm", "mmcrf")
    )
    folds: int | None = parameter(
        f"Folds of cross-validation, {DEFAULT_FOLDS} unless a split is given",
        default=None,
        minimum=2,
    )
    repeats: int = parameter(
        "Cross-validate this many times, with new folds", default=1, minimum=1, maximum=1000
    )
    split: Attachment | None = parameter("A table that marks each id train or test", default=None)
    split_column: str | None = parameter("That table's column of marks", default=None)
    train_size: int | None = parameter(
        "Train on this many first records, and test on the rest", default=None, minimum=2
    )
    tasks: Attachment | None = parameter(
        "A table of ids by binary tasks: 0 unused, 1 and 2 positive and negative for training, "
        "3 and 4 for testing",
        default=None,
    )
    groups: Attachment | None = parameter(
        "A table of ids and groups. No group is split between training and testing", default=None
    )
    group_column: str | None = parameter(
        "The column of groups in --groups, else in --labels, else in the input table", default=None
    )
    group_similarity: float | None = parameter(
        "Group the records that a chain of normalised similarities this high connects",
        default=None,
        above=0,
        maximum=1,
    )
    C: tuple[float, ...] = parameter(
        "The SVM's cost. Among several, one is chosen inside each training set. Default: "
        "0.1,1,10,100, up to 10 for mmcrf, and for regression times the labels' standard deviation",
        default=(),
        above=0,
    )
    tube: float | None = parameter(
        "Regression's free error, ε. Default: a tenth of the labels' standard deviation",
        default=None,
        minimum=0,
    )
    inner_folds: int = parameter("Folds for choosing C", default=3, minimum=2)
    balanced: bool = parameter("Give a class and its rest the same total cost", default=False)
    labels: Attachment | None = parameter("Labels in place of the stored ones", default=None)
    label_column: str | None = parameter("The column of --labels", default=None)
    sheet: str | None = parameter("The sheet of --labels, if several hold data", default=None)
    raw_labels: bool = parameter("Take labels exactly as they are spelt", default=False)
    skip_bad: bool = parameter("Leave out records without a label", default=False)
    positive: str | None = parameter("The positive one of two classes", default=None)
    level: int | None = parameter("Cut labels to this many levels", default=None, minimum=1)
    level_separator: str = parameter("What divides a label into levels", default=".")
    drop_duplicates: bool = parameter(
        "Keep only the first of records that the kernel cannot tell apart", default=False
    )
    seed: int = parameter("For the folds and the bootstrap", default=0, minimum=0)

    def __post_init__(self) -> None:
        for declared in self.parameters():
            value = getattr(self, declared.name)
            if declared.name != "C":
                object.__setattr__(self, declared.name, declared.convert(value))
                continue
            costs = value if isinstance(value, list | tuple) else [value]
            if costs == []:
                raise UsageError("-C needs at least one value.")
            object.__setattr__(self, "C", tuple(sorted({declared.convert(one) for one in costs})))
        if self.learner == "mmcrf" and not self.C:
            object.__setattr__(self, "C", MMCRF_COSTS)
        self._check_together()

    def _check_together(self) -> None:
        schemes = self.given(*_SCHEMES)
        if len(schemes) > 1:
            raise UsageError(f"{' and '.join(schemes)} each divide the records: give one.")
        if self.repeats > 1 and schemes not in ([], ["--folds"]):
            raise UsageError(f"--repeats is for cross-validation, not for {schemes[0]}.")
        if self.tasks is not None and (unused := self.given(*_ABOUT_LABELS)):
            raise UsageError(f"--tasks brings its own classes, so {unused[0]} does not apply.")
        for column, table in [
            ("split_column", "split"),
            ("label_column", "labels"),
            ("sheet", "labels"),
        ]:
            if self.given(column) and not self.given(table):
                raise UsageError(f"{flag_of(column)} needs {flag_of(table)}.")
        if self.level is not None and not self.level_separator:
            raise UsageError("--level needs a --level-separator that is not empty.")
        if self.learner == "mmcrf" and self.tasks is not None:
            raise UsageError("--tasks are binary, so --learner mmcrf does not apply.")
        if self.task == "regression" and self.needing_classes:
            raise UsageError(f"{self.needing_classes[0]} is for classes, not for regression.")
        if self.tube is not None and (self.task == "classification" or self.needing_classes):
            raise UsageError("--tube needs --task regression.")

    @property
    def needing_classes(self) -> list[str]:
        """The given flags that make sense only for classes."""
        flags = [flag_of(one) for one in _ABOUT_CLASSES if getattr(self, one) not in (None, False)]
        return flags + (["--learner mmcrf"] if self.learner == "mmcrf" else [])

    def given(self, *names: str) -> list[str]:
        return [flag_of(name) for name in names if getattr(self, name) is not None]

    @property
    def schemes(self) -> list[str]:
        """The flag that says how to divide the records, if one was given."""
        return self.given(*_SCHEMES)

    @classmethod
    def parameters(cls) -> list[Parameter]:
        annotations = typing.get_type_hints(cls)
        return [Parameter.of(one, annotations[one.name]) for one in dataclasses.fields(cls)]

    def identity(self) -> dict[str, Any]:
        """All that the result depends on, with each file as its hash."""
        defaults = {one.name: one.default for one in dataclasses.fields(self)}
        return {
            name: value.sha256 if isinstance(value, Attachment) else value
            for name, value in (vars(self) | {"C": self.C or DEFAULT_COSTS}).items()
            if name in _FIRST_OPTIONS or value != defaults[name]
        }
