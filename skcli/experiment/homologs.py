"""The homology search as a config asks for it."""

from dataclasses import dataclass
from typing import Any, Self

from skcli.errors import UsageError, quoted
from skcli.experiment.document import Node
from skcli.experiment.values import file_of, value_of
from skcli.files.attachment import Attachment
from skcli.homology.options import SearchOptions
from skcli.kernels.base import Kernel

#: On a dataset it describes the search. On a k-mer kernel it takes the hits as neighbours.
KEY = "homologs"


@dataclass(frozen=True)
class Homologs:
    unlabeled: str
    options: SearchOptions

    @classmethod
    def read(cls, node: Node) -> Self:
        declared = {one.name: one for one in SearchOptions.parameters()}
        written = isinstance(node.value, dict)
        entries = node.mapping(KEY, ["unlabeled", *declared]) if written else {"unlabeled": node}
        if "unlabeled" not in entries or entries["unlabeled"].is_truth:
            raise node.error(f"{KEY} needs unlabeled, the file of proteins to search.")
        values = {key: value_of(entries[key], declared[key]) for key in entries if key in declared}
        given = {key: value for key, value in values.items() if value is not None}
        return cls(file_of(entries["unlabeled"], "unlabeled"), SearchOptions(**given))


def awaiting(params: dict[str, Any]) -> dict[str, Any]:
    """A kernel's parameters, with stand-ins for the files that the search will give."""
    if clashing := params.keys() & {"unlabeled", "neighbors", "top_neighbors"}:
        raise UsageError(f"{KEY} gives the neighbours, so leave out {min(clashing)}.")
    return params | dict.fromkeys(["unlabeled", "neighbors"], Attachment(KEY, b""))


def search_for(
    kernel: Kernel, given: frozenset[str], dataset: str, offered: Homologs | None
) -> Homologs | None:
    """The dataset's search, if the kernel needs it."""
    if KEY in given and offered is None:
        raise UsageError(
            f"the dataset {quoted(dataset)} has no search. Give it one, as in "
            f"{KEY}: {{unlabeled: swissprot.fasta}}."
        )
    return offered if KEY in given or kernel.takes == "profiles" else None
