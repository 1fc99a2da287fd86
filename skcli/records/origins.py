"""Where records came from, how they were read, and which were left out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from skcli.errors import InputError, counted, quoted, warn
from skcli.records.sequences import Alphabet

_SAID_ALOUD = {"sheet": "sheet", "column": "column", "id_column": "ids", "label_column": "labels"}
_SAID_ALOUD |= {"node_label": "node labels", "edge_label": "edge labels", "edges": "edges"}


class Skipped(NamedTuple):
    """A record that --skip-bad left out. Its cause names it where no line does."""

    line: int | None
    cause: str


@dataclass(frozen=True)
class Origin:
    """One input file."""

    name: str
    sha256: str
    records: int
    format: str
    #: What the reader chose or found, such as ("column", "peptide").
    details: tuple[tuple[str, str], ...] = ()
    skipped: tuple[Skipped, ...] = ()

    def to_stored(self) -> dict[str, Any]:
        """Its entry in the `inputs` of a result, a model or an index."""
        entry = {name: getattr(self, name) for name in ("name", "sha256", "records", "format")}
        skipped = {"skipped": [one._asdict() for one in self.skipped]} if self.skipped else {}
        return entry | dict(self.details) | skipped


def read_in_words(origins: Iterable[Origin], alphabet: Alphabet | None = None) -> str:
    """For a summary: the formats, the columns, and how many records were left out."""
    ways, skipped = dict[str, None](), 0
    for origin in origins:
        details = dict(origin.details)
        said = [
            f"{word} {details[key] if details[key].isdecimal() else quoted(details[key])}"
            for key, word in _SAID_ALOUD.items()
            if key in details
        ]
        ways[f"{origin.format} ({', '.join(said)})" if said else origin.format] = None
        skipped += len(origin.skipped)
    left_out = f", {counted(skipped, 'record')} left out" if skipped else ""
    read_as = f" as {alphabet.name}" if alphabet and alphabet.name not in ways else ""
    return f"from {' and '.join(ways)}{read_as}{left_out}" if ways else ""


def warn_of_skipped(origin: Origin, limit: int = 10) -> None:
    if origin.skipped:
        unit = "line" if origin.sha256 else "record"
        listed = [f"{unit} {line}: {cause}" if line else cause for line, cause in origin.skipped]
        if len(listed) > limit:
            listed[limit:] = [f"and {len(listed) - limit:,} more."]
        count = counted(len(origin.skipped), "record")
        warn("\n  ".join([f"{origin.name}: --skip-bad left out {count}:", *listed]))


def has_raw_labels(inputs: Iterable[Mapping[str, Any]]) -> bool:
    """Whether the labels were taken as they are spelt. Takes the stored form of origins."""
    return any(entry.get("label_spelling") == "raw" for entry in inputs)


def check_codebooks(inputs: Iterable[Mapping[str, Any]]) -> None:
    """Refuse tokens of different codebooks. Takes the stored form of origins."""
    marked = [entry for entry in inputs if entry.get("codebook")]
    for entry in marked:
        if entry["codebook"] != marked[0]["codebook"]:
            raise InputError(
                entry["name"],
                f"its tokens were made with another codebook than those of {marked[0]['name']}, "
                "so equal numbers do not mean equal sounds. Make both with the same "
                "skcli quantize --codebook.",
            )
