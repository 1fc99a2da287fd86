from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Floats

class WalkComparer:
    """Compares one graph at a time with a run of others. Not thread-safe.

    An arc's label must tell both its ends' labels too, and a node's arcs must be in label order.
    """

    def __init__(
        self, graphs: Graphs, max_length: int, decay: float, undirected: bool, level: int
    ) -> None: ...
    def set_columns(self, first: int, stop: int) -> None: ...
    def row(self, graph: int, out: Floats) -> None: ...
