"""The column names that are found unaided, best first."""

import re
import unicodedata

from skcli.records.collection import Kind

ID_NAMES = (
    *("id", "identifier", "accession", "entry", "seqid", "sequenceid", "recordid", "sampleid"),
    *("proteinid", "docid", "molid", "name", "file", "filename"),
)
LABEL_NAMES = ("label", "labels", "class", "category", "target", "y")
RECORD_NAMES: dict[Kind, tuple[str, ...]] = {
    "sequences": (
        *("sequence", "seq", "sequences", "proteinsequence", "dnasequence", "aaseq", "text"),
        *("tokens", "peptide", "string", "sentence", "document", "content", "body"),
    ),
    "profiles": (),
    "trees": ("tree", "newick", "parse", "parsetree"),
    "graphs": (
        *("mappedrxn", "mappedreaction", "mappedreactionsmiles", "mappedsmiles", "reactionsmiles"),
        *("rxnsmiles", "smiles", "canonicalsmiles", "isomericsmiles", "rxn", "reaction", "graph"),
    ),
}
ANY_RECORD_NAMES = frozenset(name for names in RECORD_NAMES.values() for name in names)
KNOWN_NAMES = ANY_RECORD_NAMES.union(ID_NAMES, LABEL_NAMES) - {"y"}


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFC", name).casefold())
