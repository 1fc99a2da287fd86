"""An entry under `kernels`, whose lists multiply out."""

import itertools
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from skcli.engine.options import Finish, make_settings
from skcli.errors import UsageError, quoted, suggestion
from skcli.experiment import homologs
from skcli.experiment.document import Node, in_config_terms
from skcli.experiment.plan import written as spelt
from skcli.experiment.values import SEED, option, value_of
from skcli.jobs.job import Job
from skcli.kernels.base import Settings
from skcli.kernels.registry import kernel_class, make_kernel

_MATRIX_OPTIONS = (
    *(option("method", str), SEED),
    *(option("normalize", bool), option("degree", int), option("dtype", str)),
)


@dataclass(frozen=True)
class Grid:
    #: For each algo of the entry, the values of each key.
    axes: list[dict[str, list[Any]]]
    #: The names of those that it runs on.
    datasets: list[str]

    @classmethod
    def read(cls, node: Node, datasets: Collection[str]) -> "Grid":
        written = {"algo": node} if isinstance(node.value, str) else node.mapping("a kernel")
        if (algos := _entry(written, "algo")) is None:
            slips = [key for key in written if suggestion(key, ["algo"])]
            hint = f" Did you mean it by {quoted(slips[0])}?" if slips else ""
            raise node.error(f"a kernel needs an algo, as in: - algo: spectrum.{hint}")
        axes = [_axes(replace(node, value=written), algo) for algo in algos.listed("algo")]
        return cls(axes, _chosen(_entry(written, "datasets"), datasets))

    @property
    def job_count(self) -> int:
        points = sum(math.prod(map(len, axes.values())) for axes in self.axes)
        return points * len(self.datasets)

    def points(
        self, shared: Settings, skipped: dict[str, str]
    ) -> Iterator[tuple[Job, frozenset[str]]]:
        """A job without files for each combination, and the kernel's parameters that it sets.

        Impossible ones go to `skipped`. It is a mistake if an algo has no others.
        """
        for axes in self.axes:
            faults: list[UsageError] = []
            for values in itertools.product(*axes.values()):
                point = {k: v for k, v in zip(axes, values, strict=True) if v is not None}
                title = _title(point)
                method, seed = point.pop("method", "auto"), point.pop("seed", shared.seed)
                finish = Finish(**{key: point.pop(key) for key in vars(Finish()) if key in point})
                algo, searched = point.pop("algo"), point.pop(homologs.KEY, False)
                params, kernel = homologs.awaiting(point) if searched else point, None
                try:
                    kernel = make_kernel(algo, params)
                    settings = make_settings(kernel, method, seed, shared.threads, shared.memory)
                except UsageError as error:
                    if kernel is not None and method not in ("auto", *kernel.methods):
                        raise
                    faults.append(error)
                    skipped[title] = in_config_terms(str(error))
                    continue
                given = frozenset([*point, *[homologs.KEY] * searched])
                yield Job(kernel, (), "", settings=settings, finish=finish), given
            if len(faults) == math.prod(map(len, axes.values())):
                raise faults[0]


def _title(point: dict[str, Any]) -> str:
    values = {key: getattr(value, "name", value) for key, value in point.items()}
    return " ".join([values.pop("algo"), *(f"{key}={spelt(one)}" for key, one in values.items())])


def _entry(entries: dict[str, Node], name: str) -> Node | None:
    return next((node for key, node in entries.items() if key.lower() == name), None)


def _axes(node: Node, algo: Node) -> dict[str, list[Any]]:
    with algo.blamed():
        kernel = kernel_class(algo.keyword("algo"))
    declared = {one.name: one for one in [*kernel.parameters(), *_MATRIX_OPTIONS]}
    if "neighbors" in declared:
        declared[homologs.KEY] = option(homologs.KEY, bool)
    entries = node.mapping(kernel.name, ["algo", *declared, "datasets"])
    return {"algo": [kernel.name]} | {
        key: [value_of(item, declared[key]) for item in entry.listed(key)]
        for key, entry in entries.items()
        if key in declared
    }


def _chosen(node: Node | None, datasets: Collection[str]) -> list[str]:
    if node is None or node.value is None:
        return list(datasets)
    for item in node.listed("datasets"):
        if (name := item.text("datasets")) not in datasets:
            raise item.error(f"there is no dataset {quoted(name)}.{suggestion(name, datasets)}")
    return [item.text("datasets") for item in node.listed("datasets")]
