"""A neighbourhood kernel as the plain kernel of each record pooled with its neighbours.

The search and the members' matrix are computations too, made from the given one.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from skcli.engine.memory import prepare_within_memory
from skcli.engine.neighborhoods.search import find_neighborhoods
from skcli.engine.neighborhoods.summed import summed_gram
from skcli.kernels.base import Prepared
from skcli.kernels.feature_counts import FeatureCounts

if TYPE_CHECKING:
    from skcli.engine.computation import Computation


def prepare_pooled(computation: "Computation") -> Prepared:
    neighborhoods, settings = find_neighborhoods(computation), computation.settings
    if (summed := summed_gram(computation, neighborhoods)) is not None:
        return summed
    plain, dataset = neighborhoods.kernel, neighborhoods.pooled(settings)
    del neighborhoods  # The pools hold copies of them.
    held = dataset.data.symbols.nbytes * (2 if plain.reverse_complement else 1)
    left = max(settings.memory - held, settings.memory // 4)
    return prepare_within_memory(plain, dataset, replace(settings, memory=left))


def pooled_features(computation: "Computation") -> FeatureCounts:
    neighborhoods, settings = find_neighborhoods(computation), computation.settings
    return neighborhoods.kernel.features(neighborhoods.pooled(settings), settings)
