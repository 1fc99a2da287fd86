"""New records set against a model's reference records."""

from typing import Any

import numpy as np

from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences


def against_reference(reference: Any, data: Any, ids: list[str]) -> Dataset[Any]:
    """The dataset of the test-by-train matrix. `ids` name the reference, then the new records."""
    if isinstance(data, Sequences):
        symbols = np.concatenate([reference.symbols, data.symbols])
        offsets = np.concatenate([reference.offsets[:-1], data.offsets + len(reference.symbols)])
        joint = Sequences(symbols, offsets, data.alphabet)
    else:
        joint = type(data).concatenate([reference, data])
    return Dataset(joint, ids, len(reference), square=False)
