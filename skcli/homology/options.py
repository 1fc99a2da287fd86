"""What decides the hits of a search. Flags and config keys follow from these fields."""

import dataclasses
from dataclasses import dataclass

from skcli.kernels.parameters import Parameter, parameter


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    iterations: int = parameter(
        "Rounds of search, the later ones with a profile", default=2, minimum=1, maximum=100
    )
    evalue: float = parameter("The largest E-value of a hit", default=0.05, above=0)
    inclusion_evalue: float = parameter(
        "The same for the hits that guide the next round", default=0.001, above=0
    )
    sensitivity: float = parameter(
        "MMseqs2's -s: 1 is fast, and 7.5 finds the most", default=7.5, minimum=1, maximum=10
    )
    max_hits: int = parameter("For each record, in each round", default=500, minimum=1)

    def __post_init__(self) -> None:
        for declared in self.parameters():
            object.__setattr__(self, declared.name, declared.convert(getattr(self, declared.name)))

    @classmethod
    def parameters(cls) -> list[Parameter]:
        return [Parameter.of(one, one.type) for one in dataclasses.fields(cls)]
