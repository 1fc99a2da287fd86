"""The alphabet that most of some texts are in, and the texts that do not fit it.

Each record has one vote, so that no single one, however long or odd, decides for the others.
"""

import re
import string
from collections.abc import Iterator, Sequence

from skcli.errors import quoted
from skcli.records.missing import is_missing_mark

_VOTERS, _LETTERS_A_VOTE = 200, 2000
# Letters without spaces are words if lower-case and shorter than this, and else proteins.
_LONGEST_WORD = 25
_BATCH = 256
_NUCLEOTIDES = b"ACGTUNacgtun"
_NO_LETTERS = bytes(set(range(256)) - set(string.ascii_letters.encode()))
_BARE = re.compile(r"[A-Za-z*.\-]+")
_SPACED_LETTERS = re.compile(r"(?:[A-Z*.\-]\s+){2,}[A-Z*.\-]?")
_BLOCKS = re.compile(r"(?:(?:\d+\s+)?[A-Za-z*.\-]{10,}\s+)+(?:\d+\s+)?[A-Za-z*.\-]*")
_SPACED_NUCLEOTIDES = re.compile(r"[ACGTUNacgtun\d\s*.\-]+")
_INTEGERS = re.compile(r"\s*(?:-?\d++\s*+)*+")
_FOREIGN = re.compile(r"[^A-Za-z0-9\s*?.\-]")
# An eighth of English, and next to nothing of a protein.
_RARE_IN_PROTEINS = re.compile(r"[BJOUZbjouz]")
_NEVER_IN_DNA = re.compile(r"[EFIJLOPQZefijlopqz]")


def voters(strings: Sequence[str]) -> list[str]:
    """The starts of records from all over the list, without empty ones and marks for "missing"."""
    spread = strings[:: 1 + len(strings) // _VOTERS]
    if 2 * sum(map(_has_a_vote, spread)) < len(spread):
        filled = list(filter(_has_a_vote, strings)) or strings
        spread = filled[:: 1 + len(filled) // _VOTERS]
    starts = [start for text in spread if (start := text[:_LETTERS_A_VOTE].strip())]
    return list(filter(_has_a_vote, starts)) or starts


def _has_a_vote(text: str) -> bool:
    return bool(text) and not is_missing_mark(text)


def _letters(text: str) -> bytes:
    return text.encode("ascii", "ignore").translate(None, _NO_LETTERS)


def _is_mostly_nucleotides(letters: bytes) -> bool:
    return 10 * len(letters.translate(None, _NUCLEOTIDES)) <= len(letters)


def dna_or_protein(texts: Sequence[str]) -> str:
    """Takes `voters`. Where the vote is split, all their letters together decide."""
    letters = [one for one in map(_letters, texts) if one]
    dna = sum(map(_is_mostly_nucleotides, letters))
    if 2 * dna > len(letters) >= 3:
        return "dna"
    if 2 * sum(bool(_NEVER_IN_DNA.search(one.decode())) for one in letters) > len(letters) >= 3:
        return "protein"
    return "dna" if _is_mostly_nucleotides(b"".join(letters)) else "protein"


def _median_length(texts: Sequence[str]) -> int:
    return sorted(map(len, texts))[len(texts) // 2] if texts else 0


def _count_rare(letters: bytes) -> int:
    return len(letters) - len(letters.translate(None, b"BJOUZbjouz"))


def _has_letters_of_words(texts: Sequence[str]) -> bool:
    letters = _letters("".join(texts))
    return 20 * _count_rare(letters) > len(letters) and not _is_mostly_nucleotides(letters)


def _are_peptides(texts: Sequence[str]) -> bool:
    """Short ones in lower case: so many letters of any language would have some rare ones."""
    letters = _letters("".join(texts)).lower()
    varied = len(letters) >= 50 and len(set(letters)) >= 14 and _median_length(texts) >= 7
    return varied and 100 * _count_rare(letters) < len(letters)


def _sequences_among(texts: Sequence[str]) -> list[str]:
    found, lower = list[str](), list[str]()
    for text in texts:
        if not (letters := _letters(text)):
            continue
        if _BARE.fullmatch(text):
            (found if letters.isupper() or _is_mostly_nucleotides(letters) else lower).append(text)
        elif _SPACED_LETTERS.fullmatch(text) or (
            _SPACED_NUCLEOTIDES.fullmatch(text) and 2 * len(letters) >= len("".join(text.split()))
        ):
            found.append(text)
        elif _BLOCKS.fullmatch(text) and not _has_letters_of_words([text]):
            (found if letters.isupper() else lower).append(text)
    sizes = sorted(map(len, lower))[: -1 if len(lower) > 3 else None]
    long = sum(sizes) >= _LONGEST_WORD * len(sizes)
    alike = 3 * len(found) >= len(lower) and _median_length(found) >= 7
    if long or (alike and not _has_letters_of_words(lower)) or _are_peptides(lower):
        return found + lower
    # Among words, "cat" and "tag" are words too.
    return [text for text in found if text.isupper()] if len(lower) >= len(found) else found


def bulk_alphabet(strings: Sequence[str]) -> str:
    """For text whose format does not tell: dna, protein, tokens or chars."""
    texts = voters(strings)
    integers = [text for text in texts if _INTEGERS.fullmatch(text.rstrip("-"))]
    lists = sum(len(text.split(None, 1)) > 1 for text in integers)
    if lists and (len(integers) == len(texts) or 2 * lists > len(texts)):
        return "tokens"
    found = _sequences_among(texts)
    if found and (len(found) == len(texts) or (2 * len(found) > len(texts) and _convince(found))):
        return dna_or_protein(found)
    return "chars"


def _convince(found: Sequence[str]) -> bool:
    """Words in capitals, abbreviations and the simplest SMILES are no reason to refuse the rest."""
    return _median_length(found) >= 4 and not _has_letters_of_words(found)


def are_sequences(strings: Sequence[str]) -> bool:
    """Whether most are DNA or protein beyond doubt, as a column of ids or classes would not be."""
    found = _sequences_among(texts := voters(strings))
    return 2 * len(found) > len(texts) and _median_length(found) >= 6 and _convince(found)


def is_doubtful_text(strings: Sequence[str]) -> bool:
    """Whether many of the texts, for which the vote gave chars, look like DNA or protein."""
    found = _sequences_among(texts := voters(strings))
    many = 4 * len(found) >= len(texts) and _median_length(found) >= 7 and _convince(found)
    return many or 2 * len(found) > len(texts)


def is_prose(text: str) -> bool:
    """Whether letters with spaces between them are words, rather than a sequence in pieces."""
    words = text.split(None, 20)[:20]
    letters = _letters("".join(words)[:_LETTERS_A_VOTE])
    return (
        sum(len(word) > 1 and word[0].isalpha() for word in words) > 1
        and _NEVER_IN_DNA.search(letters.decode()) is not None
        and _has_letters_of_words([letters.decode()])
    )


def _is_word(text: str) -> bool:
    short = len(text) < _LONGEST_WORD and not text.isupper()
    titled = text.istitle() and text.isalpha() and len(text) > 2
    return short and bool(_NEVER_IN_DNA.search(text) and (titled or _RARE_IN_PROTEINS.search(text)))


def _stands_for_nothing(text: str, typical_length: int) -> bool:
    """Among very short sequences, NA is one too."""
    return is_missing_mark(text) and not (text.isalpha() and typical_length <= len(text) + 1 < 5)


def placeholders(strings: Sequence[str]) -> list[int]:
    """The positions of the marks for "missing" among sequences."""
    marks = [at for at, text in enumerate(strings) if len(text) < 20 and is_missing_mark(text)]
    typical = _median_length(voters(strings)) if marks else 0
    return [at for at in marks if _stands_for_nothing(strings[at], typical)]


def fault(text: str, alphabet: str, guessed: bool = True) -> str | None:
    """Why a text is no sequence of DNA or protein. Case and white space are no reason."""
    letters_alone = text.isascii() and text.isalpha()
    if letters_alone and alphabet == "protein" and text.isupper():
        return None
    if not letters_alone:
        if foreign := _FOREIGN.search(text):
            return f"{quoted(foreign[0])} cannot be part of one"
        pieces = text.split(None, 20)[:20]
        mixed = any(map(str.isupper, pieces)) and any(len(p) > 1 and p.islower() for p in pieces)
        if is_prose(text) or (mixed and guessed and _NEVER_IN_DNA.search(text)):
            return "it reads as words"
        numbered = text.lstrip()[:1].isdigit() and len(text.split(None, 1)) > 1
        if guessed and not numbered and re.search(r"\d", text):
            return "it holds a number"
    if not guessed:
        return None
    if _is_word(text.strip()):
        return "it reads as a word"
    return "it reads as protein" if alphabet == "dna" and is_protein(text) else None


def is_protein(text: str) -> bool:
    """Whether it has too many letters that no code for a nucleotide uses, to be faulty DNA."""
    start = text[:_LETTERS_A_VOTE].encode("ascii", "ignore")
    count = len(start) - len(start.translate(None, b"EFIJLOPQZefijlopqz"))
    return count >= 2 and 8 * count > len(start)


def _suspects(strings: Sequence[str], alphabet: str) -> Iterator[int]:
    """The positions in those batches that are not plainly in the alphabet, which few are."""
    plain = _NUCLEOTIDES if alphabet == "dna" else string.ascii_uppercase.encode()
    for start in range(0, len(strings), _BATCH):
        batch = strings[start : start + _BATCH]
        long = max(map(len, batch)) > 8 * _LETTERS_A_VOTE
        if long or "".join(batch).encode("ascii", "replace").translate(None, plain):
            yield from range(start, start + len(batch))


def misfits(
    strings: Sequence[str], alphabet: str, biological: bool, guessed: bool = True
) -> Iterator[tuple[int, str]]:
    """Each text that the alphabet cannot hold: its position, and a message.

    `biological` says that a reader has checked the characters already.
    """
    if alphabet == "tokens" and guessed:
        for at, text in enumerate(strings):
            if not _INTEGERS.fullmatch(text):
                cause = f"{quoted(text)} is not a list of whole numbers, as most records are."
                yield at, f"{cause} To read them all as words, use --alphabet words."
    if alphabet not in ("dna", "protein"):
        return
    if biological:
        for at in _suspects(strings, alphabet) if alphabet == "dna" and guessed else ():
            if is_protein(text := strings[at]):
                cause = f"{quoted(text)} reads as protein, but most records are DNA."
                yield at, f"{cause} If that is meant, set --alphabet."
        return
    marks, name = set(placeholders(strings)), "DNA" if alphabet == "dna" else alphabet
    for at in sorted(marks.union(_suspects(strings, alphabet))):
        text = strings[at]
        if why := "it marks a missing value" if at in marks else fault(text, alphabet, guessed):
            advice = " To read all records as text, use --alphabet chars." if guessed else ""
            yield at, f"{quoted(text)} is not a {name} sequence: {why}.{advice}"
