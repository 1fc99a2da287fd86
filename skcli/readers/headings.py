"""Telling a column's name from the first of its values, by the values below."""

import re
from collections.abc import Sequence

from skcli.readers.column_names import KNOWN_NAMES, plain
from skcli.records.bulk import are_sequences, dna_or_protein, fault, voters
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
    if not are_sequences(below):
        return False
    alphabet = dna_or_protein(voters(below))
    if text.isalpha() and text.isupper():
        # PEPTIDE is a peptide, but EPITOPE has a letter that none below has.
        foreign = set(text).intersection("BJOU" if alphabet == "protein" else "EFIJLOPQ")
        short = len(text) <= 4 and plain(text) in _WORDS
        return short or (len(text) <= 12 and bool(foreign) and foreign.isdisjoint("".join(below)))
    if plain(text) in _WORDS:
        return True
    return not re.search(r"[A-Z]{6}|[acgtu]{8}", text) and fault(text, alphabet) is not None


def heads_numbers(text: str, below: Sequence[str]) -> bool:
    """Whether it is a word above numbers, and not a value such as NA or >10."""
    values = [value for value in below if not is_missing_mark(value)]
    if is_number(text) or is_missing_mark(text) or re.match(r"[<>≤≥~=\s]*[+\-]?[\d.,]+( |$)", text):
        return False
    return 4 * sum(map(is_number, values)) >= 3 * len(values) > 0
