"""What `skcli train` tells of a fitted model, and its table of held-out scores."""

from pathlib import Path
from typing import Any, TextIO

from skcli.errors import counted, quoted
from skcli.files.spreadsheet_cells import guarded, guarded_label
from skcli.learn.evaluation.metrics import title_of
from skcli.learn.models.fitted import Fitted
from skcli.learn.models.goal import Goal
from skcli.learn.models.score_files import table_writer

_HEAD = ("id", "fold", "label", "predicted")
_SOLVERS = {"products": "with no matrix", "rows": "from cached rows"}


def model_in_words(fitted: Fitted) -> str:
    svm, provenance = fitted.svm, fitted.provenance
    parts = [fitted.kernel.name, *([fitted.alphabet.name] if fitted.alphabet else [])]
    if len(svm.classes) == 2:
        parts.append(f"{quoted(svm.classes[1])} (positive) against {quoted(svm.classes[0])}")
    elif "duality_gap" in provenance:
        parts.append(f"{len(svm.classes)} classes")
    else:
        parts.append(f"{len(svm.classes)} classes, {svm.task}" if svm.classes else svm.task)
    if "duality_gap" in provenance:
        parts.append(f"MMCRF to a duality gap of {provenance['duality_gap']:.2%}")
    parts.append(
        f"{counted(len(svm.support), 'support vector')} of {provenance['training_records']:,}"
    )
    if how := _SOLVERS.get(provenance["solver"]):
        parts.append(f"fitted {how}")
    return ", ".join(parts)


def decisions(fitted: Fitted, goal: Goal) -> list[str]:
    """A line for each thing that training decided from the data."""
    provenance, lines = fitted.provenance, []
    if (shift := provenance.get("diagonal_shift")) is not None:
        done = f"added {shift:.3g} to the diagonal of" if shift else "no correction was needed for"
        lines.append(
            f"{fitted.kernel.name} is not positive semi-definite: {done} the training matrix"
        )
    unset = [] if fitted.svm.classes else [("C", goal.C), ("tube", goal.tube)]
    if scaled := [f"{name} = {provenance[name]:.4g}" for name, given in unset if given is None]:
        lines.append(f"{' and '.join(scaled)}, to suit the labels' scale")
    account = provenance.get("cross_validation", {})
    if tried := account.get("tried"):
        merits = ", ".join(f"{merit:.4g} at {cost:g}" for cost, merit in tried)
        by = f"{title_of(account['criterion'])} in {_folds(account)}"
        lines.append(f"C = {provenance['C']:g}, chosen by {by}: {merits}")
    if fitted.svm.calibration is not None:
        lines.append(f"probabilities calibrated on held-out scores from {_folds(account)}")
    return lines


def cross_validated(fitted: Fitted) -> str:
    account = fitted.provenance["cross_validation"]
    nested = ", with C chosen inside each" if "tried" in account else ""
    lines = [f"{title_of(name):<16} {value:.4g}" for name, value in account["metrics"].items()]
    return "\n".join([f"held out in {_folds(account)}{nested}", *lines])


def _folds(account: dict[str, Any]) -> str:
    groups = f" of {account['groups']:,} groups" if "groups" in account else ""
    return f"{account['folds']} folds{groups}"


def write_held_out(stream: TextIO, fitted: Fitted) -> None:
    held, classes, table = fitted.held_out, fitted.svm.classes, table_writer(stream)
    assert held is not None
    scores = [f"score_{name}" for name in classes] if len(classes) > 2 else ["score"]
    table.writerow([*_HEAD, *scores])
    labels = (map(guarded_label, names) for names in (held.labels, held.predicted))
    columns = map(guarded, held.ids), held.folds.tolist(), *labels, *held.scores.T.tolist()
    table.writerows(zip(*columns, strict=True))


def holds_held_out(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(64).startswith("\t".join(_HEAD).encode())
