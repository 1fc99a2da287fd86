"""A hash of each record as the kernel sees it, whatever other records are beside it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xxhash import xxh3_64_intdigest

from skcli.files.formats import CHECKSUMS
from skcli.kernels.base import Kernel, Settings
from skcli.kernels.kmer_kernel import KmerKernel
from skcli.records.alphabets import LETTERS
from skcli.records.graphs import Graphs
from skcli.records.profiles import Profiles
from skcli.records.sequences import Sequences
from skcli.records.trees import Trees
from skcli.records.window_tables import TabledSequences
from skcli.results.digests import Checksums
from skcli.runtime.arrays import Int32s, Int64s

#: Where a square matrix keeps them.
RECORD_CHECKSUMS = f"{CHECKSUMS}/records"
#: Values, and where each record's run of them starts.
_Runs = tuple[NDArray[Any], Int64s]


def as_streamed(kernel: Kernel, data: Any) -> Any:
    """The records, in a form that is the same whether or not they were read as a stream."""
    if isinstance(kernel, KmerKernel) and data.alphabet.name in LETTERS:
        tabulator = kernel.tabulator(data.alphabet, Settings(method="dense"))
        if tabulator and data.sizes().max() >= tabulator.long:
            return TabledSequences.of(data, tabulator)
    return data


def record_hashes(data: Any) -> Checksums:
    """Of records from `as_streamed`. Files store these, so what goes into them must not change."""
    hashes = [0] * len(data)
    for values, offsets in _runs(data):
        edges = offsets.tolist()
        values = np.ascontiguousarray(values)
        hashes = [
            xxh3_64_intdigest(values[start:stop].data, seed)
            for start, stop, seed in zip(edges, edges[1:], hashes, strict=False)
        ]
    if isinstance(data, TabledSequences):
        for at, one in enumerate(data.counted):
            if one is not None:
                hashes[at] = xxh3_64_intdigest(one.table.data, one.size)
    return np.array(hashes, np.uint64)


def _runs(data: Any) -> list[_Runs]:
    if isinstance(data, Sequences):
        if data.alphabet.name in LETTERS:
            return [(data.symbols, data.offsets)]
        return [(_spelt(data.symbols, data.alphabet.symbols), data.offsets)]
    if isinstance(data, Trees):
        return [(_spelt(data.labels, data.names), data.offsets), (data.arities, data.offsets)]
    if isinstance(data, Profiles):
        return [(data.percentages, data.offsets)]
    assert isinstance(data, Graphs)
    nodes, arcs = data.node_offsets, data.arc_offsets[data.node_offsets]
    return [
        (_spelt(data.node_labels, data.node_names), nodes),
        (np.diff(data.arc_offsets), nodes),
        (data.absent, nodes),
        (data.targets - np.repeat(nodes[:-1], np.diff(arcs)), arcs),
        (_spelt(data.arc_labels, data.edge_names), arcs),
        (data.bonds, arcs),
    ]


def _spelt(codes: Int32s, names: Sequence[str]) -> Checksums:
    """Codes depend on the other records, and names do not. The last is for an unknown symbol."""
    hashes = [xxh3_64_intdigest(name.encode(errors="surrogatepass")) for name in names]
    return np.array([*hashes, 0], np.uint64)[codes]
