from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.substring.suffix_tree import SuffixTree

def record_frequencies(tree: SuffixTree, owners: Int32s, count: int) -> Int32s: ...
def fold_into_repeats(tree: SuffixTree, weights: Floats) -> None: ...
def count_nodes(
    tree: SuffixTree,
    offsets: Int64s,
    chosen: Int32s,
    entry_count: int,
    amounts: Floats | None = None,
) -> tuple[Int64s, Int32s, Floats]: ...
