"""From a config to its jobs. Every mistake that shows without reading the data is found here."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from skcli.errors import UsageError, counted, quoted, suggestion
from skcli.experiment.document import ConfigError, Node, read_document
from skcli.experiment.exports import read_endings
from skcli.experiment.grid import Grid
from skcli.experiment.homologs import Homologs, search_for
from skcli.experiment.plan import Cell, Experiment, Selection, file_stem, placed
from skcli.experiment.values import SEED, file_of, files_of, located, option, value_of
from skcli.kernels.base import Settings
from skcli.learn.evaluation.protocol import Protocol
from skcli.readers.detection import named_format
from skcli.readers.format import ReadOptions
from skcli.records.dataset import check_alphabet
from skcli.runtime.resources import memory_bytes, thread_count

MAX_JOBS = 10_000
_MATRIX_PLOTS = ("heatmap", "pca")
PLOTS = (*_MATRIX_PLOTS, "results")
_MISTAKES_SHOWN = 10

_TOP_KEYS = (
    *("name", "description", "output", "datasets", "kernels", "evaluate", "plots"),
    *("export", "extend", "seed", "threads", "memory"),
)
_READING_KEYS = tuple(one.name for one in fields(ReadOptions) if one.name != "kind")
_READING_FLAGS = tuple(one.name for one in fields(ReadOptions) if one.type is bool)
_DATASET_KEYS = (
    *("input", "against", "against_labels", *_READING_KEYS),
    *("alphabet_size", "homologs", "evaluate"),
)
_SELECTION_KEYS = ("choose_kernel", "save_model")
_COMBINATIONS = ("mean", "product", "align")


@dataclass(frozen=True)
class _Evaluations:
    protocols: dict[str, Protocol] = field(default_factory=dict)
    #: For each that chooses among the kernels, whether it saves the model.
    selecting: dict[str, bool] = field(default_factory=dict)
    #: Each evaluation's name with each way in which it combines the kernels.
    combining: list[tuple[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class _Dataset:
    """The part of a Job that a dataset decides, and its evaluations."""

    job_fields: dict[str, Any]
    evaluations: _Evaluations
    homologs: Homologs | None


class _Mistakes:
    """Notes each mistake and goes on, so that one run shows them all."""

    def __init__(self) -> None:
        self._lines: dict[str, int] = {}

    @contextlib.contextmanager
    def at(self, node: Node) -> Iterator[None]:
        try:
            with node.blamed():
                yield
        except ConfigError as error:
            self._lines[str(error)] = error.line or 0

    def raise_any(self, config: str) -> None:
        found = sorted(self._lines, key=self._lines.__getitem__)
        if len(found) > _MISTAKES_SHOWN:
            more = counted(len(found) - _MISTAKES_SHOWN, "more mistake")
            found[_MISTAKES_SHOWN:] = [f"{config} has {more}."]
        if found:
            raise UsageError("\nerror: ".join(found))


def read_config(path: str, threads: int | None = None, memory: str | None = None) -> Experiment:
    """`threads` and `memory` come from the command line, and win over the config's."""
    root, mistakes = read_document(path), _Mistakes()
    written = root.mapping("a config", _TOP_KEYS)
    top = _given(written)
    for key in ("datasets", "kernels"):
        if key not in top:
            raise written.get(key, root).error(f"a config needs {key}.")
    settings = _settings(top, threads, memory, mistakes)
    texts = {"name": Path(path).stem, "description": "", "output": ""}
    for key in texts.keys() & top.keys():
        with mistakes.at(top[key]):
            texts[key] = top[key].text(key)
    plots, evaluations = None, _Evaluations()
    if "plots" in top:
        with mistakes.at(top["plots"]):
            plots = _plots(top["plots"])
    exports: tuple[str, ...] = ()
    if "export" in top:
        with mistakes.at(top["export"]):
            exports = read_endings(top["export"])
    extends = False
    if "extend" in top:
        with mistakes.at(top["extend"]):
            extends = top["extend"].truth("extend")
    if "evaluate" in written:
        with mistakes.at(written["evaluate"]):
            evaluations = _evaluations(written["evaluate"], settings.seed)
    datasets: dict[str, _Dataset | None] = {}
    for name, node in top["datasets"].mapping("datasets").items():
        datasets[name] = None
        with mistakes.at(node):
            datasets[name] = _dataset(name, node, evaluations, settings.seed)
    if not datasets:
        raise top["datasets"].error("a config needs at least one dataset.")
    skipped: dict[str, str] = {}
    cells = _cells(top["kernels"], datasets, settings, mistakes, skipped)
    mistakes.raise_any(path)
    folder = texts["output"].replace("\\", "/") or f"results/{file_stem(texts['name'])}"
    output = located(root, folder)
    cells = placed(cells, output)
    selections = [
        Selection(evaluation, own, saves)
        for name, dataset in datasets.items()
        if dataset and (own := [cell for cell in cells if cell.dataset == name])
        for evaluation, saves in dataset.evaluations.selecting.items()
    ]
    for name, dataset in datasets.items():
        own = [cell for cell in cells if cell.dataset == name]
        for evaluation, way in dataset.evaluations.combining if dataset and own else []:
            if len(own) < 2:
                raise top["kernels"].error(
                    f"combine needs two kernels, but {quoted(name)} has one."
                )
            selections.append(Selection(evaluation, own, False, way))
    heading = texts["name"], texts["description"]
    return Experiment(path, *heading, output, cells, plots, selections, skipped, exports, extends)


def _given(entries: dict[str, Node]) -> dict[str, Node]:
    return {key: node for key, node in entries.items() if node.value is not None}


def _settings(
    top: dict[str, Node], threads: int | None, memory: str | None, mistakes: _Mistakes
) -> Settings:
    settings = Settings(threads=thread_count(threads), memory=memory_bytes(memory))
    for key, node in top.items():
        with mistakes.at(node):
            if key == "seed":
                settings = replace(settings, seed=value_of(node, SEED))
            elif key == "threads" and threads is None:
                settings = replace(settings, threads=thread_count(value_of(node, option(key, int))))
            elif key == "memory" and memory is None:
                settings = replace(settings, memory=memory_bytes(node.text(key)))
    return settings


def _cells(
    kernels: Node,
    datasets: dict[str, _Dataset | None],
    settings: Settings,
    mistakes: _Mistakes,
    skipped: dict[str, str],
) -> list[Cell]:
    """Dataset by dataset. One with a mistake is None, and the kernels are checked all the same."""
    cells: dict[str, list[Cell]] = {name: [] for name in datasets}
    room = MAX_JOBS
    for node in kernels.listed("kernels"):
        with mistakes.at(node):
            grid = Grid.read(node, datasets)
            if (room := room - grid.job_count) < 0:
                raise node.error(f"the grid passes {MAX_JOBS:,} jobs here, the limit.")
            for job, given in grid.points(settings, skipped):
                for name in grid.datasets:
                    if dataset := datasets[name]:
                        whole = replace(job, **dataset.job_fields)
                        search = search_for(whole.kernel, given, name, dataset.homologs)
                        protocols = dataset.evaluations.protocols
                        cells[name].append(Cell(0, name, whole, protocols, given, search))
    return [cell for own in cells.values() for cell in own]


def _dataset(name: str, node: Node, evaluations: _Evaluations, seed: int) -> _Dataset:
    what = f"the dataset {quoted(name)}"
    written = node.mapping(what, _DATASET_KEYS) if isinstance(node.value, dict) else {"input": node}
    entries = _given(written)
    if "input" not in entries:
        raise node.error(f"{what} needs an input: a file, or a list of files.")
    job_fields: dict[str, Any] = {"inputs": files_of(entries["input"], "input")}
    reading: dict[str, Any] = {}
    for key, entry in entries.items():
        with entry.blamed():
            if key == "against":
                job_fields[key] = files_of(entry, key)
            elif key in ("labels", "against_labels"):
                (reading if key == "labels" else job_fields)[key] = file_of(entry, key)
            elif key == "genome":
                reading[key] = file_of(entry, key)
            elif key == "width":
                reading[key] = value_of(entry, option(key, int))
            elif key == "alphabet_size":
                job_fields[key] = value_of(entry, option(key, int))
            elif key in ("alphabet", "format"):
                reading[key] = entry.keyword(key)
            elif key in _READING_KEYS:
                reading[key] = entry.truth(key) if key in _READING_FLAGS else entry.text(key)
            options = ReadOptions(**reading)
            check_alphabet(options.alphabet, job_fields.get("alphabet_size"))
            if key == "format":
                named_format(reading[key])
    if "against_labels" in entries and "against" not in entries:
        raise entries["against_labels"].error("against_labels needs against.")
    if "evaluate" in written:
        evaluations = _evaluations(written["evaluate"], seed)
    if evaluations.protocols and "against" in entries:
        raise entries["against"].error(
            'an SVM cannot be trained on a matrix with against. Add "evaluate: false" here, '
            "or list all files under input and evaluate with split or train_size."
        )
    homologs = Homologs.read(entries["homologs"]) if "homologs" in entries else None
    return _Dataset(job_fields | {"reading": options}, evaluations, homologs)


def _evaluations(node: Node, seed: int) -> _Evaluations:
    if node.value is None or node.is_truth:
        wanted = node.value is None or node.truth("evaluate")
        return _Evaluations({"": Protocol(seed=seed)} if wanted else {})
    declared = {one.name: one for one in Protocol.parameters()}
    protocols, selecting, combining = {}, {}, []
    for item in node.listed("evaluate"):
        entries = _given(item.mapping("evaluate", ["name", *declared, *_SELECTION_KEYS, "combine"]))
        name = entries.pop("name").text("name") if "name" in entries else ""
        if name in protocols:
            raise item.error("each evaluation in a list needs a name of its own.")
        asked = {key: entries.pop(key).truth(key) for key in _SELECTION_KEYS if key in entries}
        saves = asked.get("save_model", False)
        if saves and "tasks" in entries:
            raise item.error("save_model cannot go with tasks, which have a model each.")
        if saves and not asked.get("choose_kernel", True):
            raise item.error("save_model saves the chosen kernel, so it needs choose_kernel.")
        if any(asked.values()):
            selecting[name] = saves
        if "combine" in entries:
            combining += [(name, way) for way in _combinations(entries.pop("combine"))]
        values: dict[str, Any] = {"seed": seed}
        for key, entry in entries.items():
            if key == "C":
                values[key] = [value_of(one, declared[key]) for one in entry.listed(key)]
            else:
                values[key] = value_of(entry, declared[key])
        with item.blamed():
            protocols[name] = Protocol(**values)
        if saves and protocols[name].learner != "svm":
            raise item.error("save_model saves only SVMs. Use choose_kernel, then skcli train.")
    return _Evaluations(protocols, selecting, combining)


def _combinations(node: Node) -> list[str]:
    ways = list(dict.fromkeys(item.keyword("combine") for item in node.listed("combine")))
    for way in ways:
        if way not in _COMBINATIONS:
            hint = suggestion(way, _COMBINATIONS)
            raise node.error(f"combine is mean, product or align, not {quoted(way)}.{hint}")
    return ways


def _plots(node: Node) -> tuple[str, ...]:
    if node.is_truth:
        return _MATRIX_PLOTS if node.truth("plots") else ()
    kinds = (
        tuple(item.keyword("plots") for item in node.listed("plots")) if node.value != [] else ()
    )
    for kind in kinds:
        if kind not in PLOTS:
            known = f"{', '.join(PLOTS[:-1])} and {PLOTS[-1]}"
            raise node.error(f"plots are {known}, not {quoted(kind)}.{suggestion(kind, PLOTS)}")
    return kinds
