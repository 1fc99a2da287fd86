"""A whole matrix that a job needs on its way, such as that of the landmarks."""

from collections.abc import Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from skcli.engine.driver import Sink, compute_array
from skcli.engine.gram import Values
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool


def inner_matrix(plan: Plan) -> Values:
    """Square and float64. Shards share its tiles; a dry run times them, and gets the identity."""
    settings = plan.gram.settings
    if settings.dry_run is not None:
        from skcli.engine.forecast import forecast

        side = len(plan.gram.dataset)
        settings.dry_run.skip(forecast(plan, brief=True).seconds, 8 * side**2)
        return np.eye(side)
    return compute_array(plan, runner=_through_store) if settings.store else compute_array(plan)


def _through_store(plan: Plan, tiles: Iterator[Tile], sink: Sink) -> Iterator[Tile]:
    listed = list(tiles)
    names = ["tile-{}-{}-{}-{}".format(*tile.edges) for tile in listed]

    def compute(number: int) -> Floats:
        return plan.compute(listed[number])

    with threadpool_limits(1, "blas"):
        for number, values in plan.gram.saved().pieces(names, compute, ThreadPool(plan.lanes)):
            sink(listed[number], values.reshape(listed[number].shape))
            yield listed[number]
