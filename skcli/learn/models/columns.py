"""Which of a model's scores belongs to a class."""

from skcli.errors import UsageError, first_few, quoted, suggestion
from skcli.learn.svm import Svm
from skcli.records.label_values import spelt_as


def column_of(svm: Svm, name: str | None) -> tuple[int, float]:
    """The score for `--class`, and its sign: of two classes, the first has it negated."""
    if name is None:
        return 0, 1.0
    name = name if name in svm.classes else spelt_as(name, svm.classes)
    if name not in svm.classes:
        has = f"The classes are {first_few(svm.classes, 12)}." if svm.classes else "It has none."
        raise UsageError(
            f"--class {quoted(name)} is not a class of this model. {has}"
            + suggestion(name, svm.classes)
        )
    index = svm.classes.index(name)
    return (0, 2.0 * index - 1) if len(svm.classes) == 2 else (index, 1.0)


def explained_class(svm: Svm, chosen: str | None, predicted: str) -> str | None:
    """Unless one is chosen, many classes explain the predicted one, and two the positive one."""
    return chosen or (
        predicted if len(svm.classes) > 2 else svm.classes[-1] if svm.classes else None
    )
