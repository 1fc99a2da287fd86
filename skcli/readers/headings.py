"""Telling a column's name from the first of its values, by the values below."""

import re
from collections.abc import Sequence

from skcli.readers.column_names import KNOWN_NAMES, plain
from skcli.records.bulk import are_sequences, fault
from skcli.records.label_values import is_number
from skcli.records.missing import is_missing_mark

# Words that could be spelt with amino acids.
_WORDS = KNOWN_NAMES | {
    *("peptides", "antigen", "variant", "variants", "allele", "heavy", "light", "chain", "primer"),
    *("read", "reads", "kmer", "kmers", "site", "sites", "insert", "spacer", "fragment", "ligand"),
    *("dna", "rna", "cdna", "mrna", "grna", "sgrna", "aa", "tcr", "cdr", "data", "fasta"),
}


def heads_sequences(text: str, below: Sequence[str]) -> bool:
    """Whether it is a name or a title above sequences, and not a faulty one of them."""
    if is_missing_mark(text) or not re.search(r"[^\W\d]", text):
        return False
    if plain(text) in _WORDS:
        # PEPTIDE is a peptide.
        worded = not text.isupper() or len(text) <= 4 or "U" in text or not text.isalpha()
    else:
        worded = not re.search(r"[A-Z]{6}|[acgtu]{8}", text) and fault(text, "protein") is not None
    return worded and are_sequences(below)


def heads_numbers(text: str, below: Sequence[str]) -> bool:
    """Whether it is a word above numbers, and not a value such as NA or >10."""
    values = [value for value in below if not is_missing_mark(value)]
    if is_number(text) or is_missing_mark(text) or re.match(r"[<>≤≥~=\s]*[+\-]?[\d.,]+( |$)", text):
        return False
    return 4 * sum(map(is_number, values)) >= 3 * len(values) > 0
