"""Lets a block that is dear to cut into tiles survive a kill."""

from collections.abc import Iterator, Sequence
from typing import Any

from numpy.typing import NDArray


class Checkpoint:
    """Saves a block's running sums between its steps. This one saves nothing."""

    def steps(
        self, recipe: object, count: int, sums: Sequence[NDArray[Any]], triangle: bool = False
    ) -> Iterator[int]:
        """The numbers of the steps still to do, once `sums` hold what the earlier ones added.

        Call it once a block. The sums are C-contiguous, and all that one step hands to the next;
        with `triangle`, only their entries from the diagonal on. Saved sums are taken up only for
        an equal `repr(recipe)`, which must tell apart any two ways to split the work.
        """
        return iter(range(count))
