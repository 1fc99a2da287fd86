"""What a dataset holds: its memory, and a key that tells it from any other."""

import dataclasses
from typing import Any

from skcli.files.store import key_of
from skcli.kernels.base import Kernel
from skcli.records.dataset import Dataset

# What the readers and the dataset hold: text, codes, ids and headers.
_SYMBOL_BYTES, _RECORD_BYTES = 5, 250


def held_symbols(dataset: Dataset[Any]) -> int:
    """The symbols or nodes in memory. Genomes that were read as counts hold few."""
    symbols, codes = int(dataset.data.sizes().sum()), getattr(dataset.data, "nbytes", None)
    return symbols if codes is None else min(symbols, codes // 4)


def record_bytes(dataset: Dataset[Any]) -> int:
    return _SYMBOL_BYTES * held_symbols(dataset) + _RECORD_BYTES * len(dataset)


def content_key(kernel: Kernel, dataset: Dataset[Any], *others: Any) -> str:
    data = [getattr(dataset.data, field.name) for field in dataclasses.fields(dataset.data)]
    shape = dataset.reference_count, dataset.square
    # Neighbours may be listed by id.
    return key_of(*kernel.identity(), data, dataset.ids, shape, others)
