"""Builds a path index."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.paths.counter import StringCounter
from skcli.paths.path_index import PathIndex, wavelet_height
from skcli.paths.path_limit import Search
from skcli.records.graphs import Graphs
from skcli_ext.graphs.xbwt import PostingsWriter, transform


def build_index(
    graphs: Graphs,
    ids: Sequence[str],
    max_length: int,
    max_paths: int,
    memory: int,
    threads: int = 1,
) -> tuple[PathIndex, int]:
    """The index, and the number of paths, which are the nodes of the paper's path trees.

    The paths are enumerated twice, to measure the lists of counts and then to fill them. So the
    counts are never held in any form larger than their final one.
    """
    counter = StringCounter(graphs, ids, Search(max_length, max_paths), memory, threads)
    writer, paths = PostingsWriter(), 0
    for lengths, strings, counts in counter.batches(range(len(graphs))):
        writer.add(lengths, strings, counts)
        paths += int(counts.sum(dtype=np.int64))
    trie = counter.trie()
    steps = trie.steps
    last, labels, segments, order = transform(
        trie.parents, trie.symbols, wavelet_height(steps), max_length
    )
    del trie
    postings, posting_ends = writer.lay_out(order)
    del order
    for batch in counter.batches(range(len(graphs))):
        writer.add(*batch)
    arrays: dict[str, NDArray[Any]] = {
        "last": last,
        "labels": labels,
        "segments": segments,
        "postings": postings,
        "posting_ends": posting_ends,
    }
    return PathIndex("the index", arrays, steps, len(graphs)), paths
