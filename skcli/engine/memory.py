"""The checks of --memory before a kernel is prepared, and before its tiles run."""

from dataclasses import replace
from typing import Any

from skcli.errors import counted, quoted
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.records.dataset import Dataset


def prepare_within_memory(kernel: Kernel, dataset: Dataset[Any], settings: Settings) -> Prepared:
    if settings.budget is not None:
        require_for(kernel, dataset, settings, kernel.least_bytes(dataset, settings))
    return kernel.prepare(dataset, replace(settings, memory=settings.memory_left()))


def require_for(kernel: Kernel, dataset: Dataset[Any], settings: Settings, needed: float) -> None:
    sizes = dataset.data.sizes()
    largest, what = int(sizes.argmax()), f"{kernel.name} on {counted(len(dataset), 'record')}"
    if sizes[largest] > sizes.sum() / 10 and dataset.ids[largest]:
        unit = "symbol" if kernel.takes == "sequences" else "node"
        what += f", with {counted(int(sizes[largest]), unit)} in {quoted(dataset.ids[largest])},"
    settings.require_memory(needed, what)
