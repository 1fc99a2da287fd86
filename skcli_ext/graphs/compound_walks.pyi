from skcli.runtime.arrays import Floats, Int64s

def compare_reactions(
    similarity: Floats,
    row_shares: Floats,
    row_links: Int64s,
    column_shares: Floats,
    column_links: Int64s,
    max_length: int,
    decay: float,
) -> Floats:
    """For each row and column compound, the weight of the pairs of walks that start there.

    A link is a source, a target and a label below 3. A share is one over a compound's links.
    """
