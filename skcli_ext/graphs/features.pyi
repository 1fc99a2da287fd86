from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Floats, Int32s, Int64s

def refine(graphs: Graphs, colours: Int32s) -> tuple[Int32s, int]:
    """The next Weisfeiler-Lehman round's colours, numbered as they first occur, and how many."""

def count_distances(graphs: Graphs, most_counts: int) -> tuple[Int64s, Int32s, Floats, Int32s]:
    """Offsets, features, counts, and each feature's first label, second label and distance.

    Past `most_counts` it gives only the offsets, which end at the graph that it had reached.
    """

def alike_features(offsets: Int64s, features: Int32s, counts: Int32s, feature_count: int) -> Int32s:
    """For each feature, the lowest one that has the same count in every record."""
