"""Which of an experiment's matrices can come from one scan of the pairs of windows."""

from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Self

from skcli.experiment.plan import Cell
from skcli.kernels.base import Settings
from skcli.kernels.hamming.kernel import HammingKernel
from skcli.kernels.hamming.shared_scan import GridSettings, SharedScan


class Sharing:
    def __init__(
        self, cells: list[Cell], folder: Path, needs_matrix: Callable[[Cell], bool]
    ) -> None:
        self._folder = folder
        self._waiting: dict[Hashable, list[Cell]] = {}
        for cell in cells:
            if (group := _group_of(cell)) and needs_matrix(cell):
                self._waiting.setdefault(group, []).append(cell)
        self._scans: dict[Hashable, SharedScan] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for scan in self._scans.values():
            scan.close()

    def settings(self, cell: Cell) -> Settings:
        """Ask for each cell in turn, just before it runs."""
        for finished in [group for group in self._scans if not self._waiting[group]]:
            self._scans.pop(finished).close()
        group = _group_of(cell)
        waiting = self._waiting.get(group, [])
        if not waiting or waiting[0] is not cell:
            return cell.job.settings
        del waiting[0]
        scan = self._scans.setdefault(group, SharedScan(self._folder))
        kernels = (one.job.kernel for one in waiting)
        scan.later = [kernel.weights for kernel in kernels if isinstance(kernel, HammingKernel)]
        return GridSettings(**vars(cell.job.settings), scan=scan)


def _group_of(cell: Cell) -> Hashable:
    """Equal for cells that weigh the same pairs of windows, and None for one that shares none."""
    kernel = cell.job.kernel
    if not isinstance(kernel, HammingKernel) or cell.job.settings.method != "auto":
        return None
    if kernel.has_neighbors or kernel.params().get("tolerance"):
        return None
    return cell.dataset, kernel.weights(2).window, kernel.reverse_complement
