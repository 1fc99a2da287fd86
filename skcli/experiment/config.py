"""From a config to its jobs. Every mistake that shows without reading the data is found here."""

import contextlib
import glob
import itertools
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from skcli.attachment import Attachment
from skcli.engine.options import Finish, make_settings
from skcli.errors import UsageError, counted, quoted, suggestion
from skcli.experiment.document import ConfigError, Node, read_document
from skcli.experiment.plan import Cell, Experiment, file_stem, placed
from skcli.job import Job
from skcli.kernels.parameters import Parameter
from skcli.kernels.registry import kernel_class, make_kernel
from skcli.learn.evaluation.protocol import Protocol
from skcli.readers.detection import named_format
from skcli.readers.format import ReadOptions
from skcli.records.dataset import check_alphabet
from skcli.resources import memory_bytes, thread_count

MAX_JOBS = 10_000
PLOTS = ("heatmap", "pca")
_MISTAKES_SHOWN = 10

_TOP_KEYS = (
    *("name", "description", "output", "datasets", "kernels", "evaluate", "plots"),
    *("seed", "threads", "memory"),
)
_READING_KEYS = tuple(one.name for one in fields(ReadOptions) if one.name != "kind")
_DATASET_KEYS = ("input", "against", "against_labels", *_READING_KEYS, "alphabet_size", "evaluate")


def _option(name: str, kind: type, minimum: int | None = None) -> Parameter:
    return Parameter(name, kind, None, "", minimum, None, None, ())


_SEED = _option("seed", int, 0)
_MATRIX_OPTIONS = (
    *(_option("method", str), _SEED),
    *(_option("normalize", bool), _option("degree", int), _option("dtype", str)),
)


@dataclass(frozen=True)
class _Dataset:
    """The part of a Job that a dataset decides, and its evaluations."""

    job_fields: dict[str, Any]
    evaluations: dict[str, Protocol]


def read_config(path: str, threads: int | None = None, memory: str | None = None) -> Experiment:
    """`threads` and `memory` come from the command line, and win over the config's."""
    return _Reader(path, threads, memory).experiment()


class _Reader:
    def __init__(self, path: str, threads: int | None, memory: str | None) -> None:
        self._path, self._folder, self._root = path, Path(path).parent, read_document(path)
        self._top = self._root.mapping("a config", _TOP_KEYS)
        self._mistakes: dict[str, int] = {}
        self._threads, self._memory, self._seed = thread_count(threads), memory_bytes(memory), 0
        for key, node in self._given(self._top).items():
            with self._checking(node):
                if key == "seed":
                    self._seed = self._value(_SEED, node)
                elif key == "threads" and threads is None:
                    self._threads = thread_count(self._value(_option(key, int), node))
                elif key == "memory" and memory is None:
                    self._memory = memory_bytes(node.text(key))

    @contextlib.contextmanager
    def _checking(self, node: Node) -> Iterator[None]:
        """Notes a mistake and goes on, so that one run shows them all."""
        try:
            with node.blamed():
                yield
        except ConfigError as error:
            self._mistakes[str(error)] = error.line or 0

    @staticmethod
    def _given(entries: dict[str, Node]) -> dict[str, Node]:
        return {key: node for key, node in entries.items() if node.value is not None}

    def experiment(self) -> Experiment:
        top = self._given(self._top)
        for key in ("datasets", "kernels"):
            if key not in top:
                raise self._top.get(key, self._root).error(f"a config needs {key}.")
        texts = {"name": Path(self._path).stem, "description": "", "output": ""}
        for key in texts.keys() & top.keys():
            with self._checking(top[key]):
                texts[key] = top[key].text(key)
        output = self._located(texts["output"] or f"results/{file_stem(texts['name'])}")
        plots, evaluations = None, {}
        if "plots" in top:
            with self._checking(top["plots"]):
                plots = _plots(top["plots"])
        if "evaluate" in self._top:
            with self._checking(self._top["evaluate"]):
                evaluations = self._evaluations(self._top["evaluate"])
        datasets: dict[str, _Dataset | None] = {}
        for name, node in top["datasets"].mapping("datasets").items():
            datasets[name] = None
            with self._checking(node):
                datasets[name] = self._dataset(name, node, evaluations)
        if not datasets:
            raise top["datasets"].error("a config needs at least one dataset.")
        cells: list[Cell] = []
        room = MAX_JOBS
        for node in top["kernels"].listed("kernels"):
            with self._checking(node):
                grid, chosen = self._grid(node), _chosen_datasets(node, datasets)
                room -= len(chosen) * sum(math.prod(map(len, axes.values())) for axes in grid)
                if room < 0:
                    raise node.error(f"the grid passes {MAX_JOBS:,} jobs here, the limit.")
                cells += self._cells(grid, {name: datasets[name] for name in chosen})
        self._raise_mistakes()
        order = {name: position for position, name in enumerate(datasets)}
        cells = placed(sorted(cells, key=lambda cell: order[cell.dataset]), output)
        return Experiment(self._path, texts["name"], texts["description"], output, cells, plots)

    def _raise_mistakes(self) -> None:
        found = sorted(self._mistakes, key=self._mistakes.__getitem__)
        if len(found) > _MISTAKES_SHOWN:
            more = counted(len(found) - _MISTAKES_SHOWN, "more mistake")
            found[_MISTAKES_SHOWN:] = [f"{self._path} has {more}."]
        if found:
            raise UsageError("\nerror: ".join(found))

    def _located(self, name: str) -> Path:
        path = self._folder / os.path.expanduser(name)
        # Dropping "folder/.." reads better, but is wrong if the folder is a link.
        short = os.path.normpath(path)
        return Path(short) if os.path.realpath(short) == os.path.realpath(path) else path

    def _files(self, node: Node, key: str) -> tuple[str, ...]:
        """Existing files, from names and patterns."""
        files: list[str] = []
        for item in node.listed(key):
            name = os.path.expanduser(item.text(key))
            path = self._located(name)
            if name and (os.path.isfile(path) or os.path.isdir(path)):
                files.append(str(path))
            elif os.path.exists(path):
                raise item.error(
                    f"{key} must be a file that can be read again, not {quoted(name)}."
                )
            elif matches := sorted(glob.glob(name, root_dir=self._folder)):
                files += [str(self._located(match)) for match in matches]
            else:
                nearby = glob.glob("*", root_dir=path.parent)
                hint = suggestion(path.name, nearby) or " Paths are relative to the config."
                raise item.error(f"there is no file {quoted(str(path), 200)}.{hint}")
        return tuple(files)

    def _file(self, node: Node, key: str) -> str:
        if len(files := self._files(node, key)) > 1:
            raise node.error(f"{key} takes one file, not {len(files)}.")
        return files[0]

    def _value(self, declared: Parameter, node: Node) -> Any:
        """A checked value. Nothing means the default."""
        if node.value is None:
            return None
        with node.blamed():
            if declared.type is bool:
                return node.truth(declared.name)
            if declared.type is Attachment:
                return Attachment.read(self._file(node, declared.name))
            return declared.convert(node.text(declared.name))

    def _dataset(self, name: str, node: Node, evaluations: dict[str, Protocol]) -> _Dataset:
        what = f"the dataset {quoted(name)}"
        written = (
            node.mapping(what, _DATASET_KEYS) if isinstance(node.value, dict) else {"input": node}
        )
        entries = self._given(written)
        if "input" not in entries:
            raise node.error(f"{what} needs an input: a file, or a list of files.")
        job_fields: dict[str, Any] = {"inputs": self._files(entries["input"], "input")}
        reading: dict[str, Any] = {}
        for key, entry in entries.items():
            with entry.blamed():
                if key == "against":
                    job_fields[key] = self._files(entry, key)
                elif key in ("labels", "against_labels"):
                    (reading if key == "labels" else job_fields)[key] = self._file(entry, key)
                elif key == "alphabet_size":
                    job_fields[key] = self._value(_option(key, int), entry)
                elif key in _READING_KEYS:
                    reading[key] = entry.truth(key) if key == "label_by_file" else entry.text(key)
                options = ReadOptions(**reading)
                check_alphabet(options.alphabet, job_fields.get("alphabet_size"))
                if key == "format":
                    named_format(reading[key])
        if "evaluate" in written:
            evaluations = self._evaluations(written["evaluate"])
        if evaluations and "against" in entries:
            raise entries["against"].error(
                'an SVM cannot be trained on a matrix with against. Add "evaluate: false" here, '
                "or list all files under input and evaluate with split or train_size."
            )
        return _Dataset(job_fields | {"reading": options}, evaluations)

    def _evaluations(self, node: Node) -> dict[str, Protocol]:
        if node.value is None or node.is_truth:
            wanted = node.value is None or node.truth("evaluate")
            return {"": Protocol(seed=self._seed)} if wanted else {}
        declared = {one.name: one for one in Protocol.parameters()}
        protocols = {}
        for item in node.listed("evaluate"):
            entries = self._given(item.mapping("evaluate", ["name", *declared]))
            name = entries.pop("name").text("name") if "name" in entries else ""
            if name in protocols:
                raise item.error("each evaluation in a list needs a name of its own.")
            values: dict[str, Any] = {"seed": self._seed}
            for key, entry in entries.items():
                if key == "C":
                    values[key] = [self._value(declared[key], one) for one in entry.listed(key)]
                else:
                    values[key] = self._value(declared[key], entry)
            with item.blamed():
                protocols[name] = Protocol(**values)
        return protocols

    def _grid(self, node: Node) -> list[dict[str, list[Any]]]:
        """For each algo of an entry, the values of each key."""
        written = {"algo": node} if isinstance(node.value, str) else node.mapping("a kernel")
        if (algos := _entry(written, "algo")) is None:
            slips = [key for key in written if suggestion(key, ["algo"])]
            hint = f" Did you mean it by {quoted(slips[0])}?" if slips else ""
            raise node.error(f"a kernel needs an algo, as in: - algo: spectrum.{hint}")
        grid = []
        for item in algos.listed("algo"):
            with item.blamed():
                kernel = kernel_class(item.text("algo"))
            declared = {one.name: one for one in [*kernel.parameters(), *_MATRIX_OPTIONS]}
            entries = replace(node, value=written).mapping(
                kernel.name, ["algo", *declared, "datasets"]
            )
            axes = {
                key: [self._value(declared[key], one) for one in entry.listed(key)]
                for key, entry in entries.items()
                if key in declared
            }
            grid.append({"algo": [kernel.name], **axes})
        return grid

    def _cells(
        self, grid: list[dict[str, list[Any]]], datasets: dict[str, _Dataset | None]
    ) -> Iterator[Cell]:
        for axes in grid:
            for values in itertools.product(*axes.values()):
                point = {k: v for k, v in zip(axes, values, strict=True) if v is not None}
                method, seed = point.pop("method", "auto"), point.pop("seed", self._seed)
                finish = Finish(**{key: point.pop(key) for key in vars(Finish()) if key in point})
                kernel = make_kernel(point.pop("algo"), point)
                settings = make_settings(kernel, method, seed, self._threads, self._memory)
                for name, dataset in datasets.items():
                    if dataset is not None:
                        job = Job(
                            kernel,
                            output="",
                            settings=settings,
                            finish=finish,
                            **dataset.job_fields,
                        )
                        yield Cell(0, name, job, dataset.evaluations, frozenset(point))


def _entry(entries: dict[str, Node], name: str) -> Node | None:
    return next((node for key, node in entries.items() if key.lower() == name), None)


def _chosen_datasets(kernel: Node, datasets: dict[str, Any]) -> list[str]:
    chosen = _entry(kernel.value, "datasets") if isinstance(kernel.value, dict) else None
    if chosen is None:
        return list(datasets)
    for item in chosen.listed("datasets"):
        if (name := item.text("datasets")) not in datasets:
            raise item.error(f"there is no dataset {quoted(name)}.{suggestion(name, datasets)}")
    return [item.text("datasets") for item in chosen.listed("datasets")]


def _plots(node: Node) -> tuple[str, ...]:
    if node.is_truth:
        return PLOTS if node.truth("plots") else ()
    kinds = tuple(item.text("plots") for item in node.listed("plots")) if node.value != [] else ()
    for kind in kinds:
        if kind not in PLOTS:
            known = " and ".join(PLOTS)
            raise node.error(f"plots are {known}, not {quoted(kind)}.{suggestion(kind, PLOTS)}")
    return kinds
