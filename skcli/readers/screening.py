"""Holds the sequences of one input to the alphabet that most of them are in."""

from dataclasses import replace

from skcli.errors import counted, first_few, quoted, warn
from skcli.files.source import Source
from skcli.readers.format import ReadOptions
from skcli.records.alphabets import LETTERS, detect_alphabet
from skcli.records.bulk import misfits, placeholders, voters
from skcli.records.records import Records
from skcli.records.texts import Texts


def screened(source: Source, records: Records, options: ReadOptions) -> Records:
    """Without the records that do not fit, each of which is an error unless it may be skipped."""
    texts, guessed = records.data, options.alphabet == "auto"
    if not isinstance(texts, Texts) or texts.style == "tokens" or not len(records):
        return records
    alphabet, biological = detect_alphabet(texts) if guessed else options.alphabet, False
    if texts.style == "biological" and alphabet in LETTERS:
        texts, biological = _without_placeholders(source, records, texts), True
        records = replace(records, data=texts)
    faulty = set()
    for at, cause in misfits(texts.strings, alphabet, biological, guessed):
        named = f"{quoted(records.ids[at])[1:-1]}: " if records.ids[at] else ""
        source.reject(source.error(named + cause, records.lines[at] if records.lines else None))
        faulty.add(at)
    if faulty:
        records = records.take([at not in faulty for at in range(len(records))])
    if alphabet == "protein" and not biological:
        _warn_of_lower_case(source, records)
    return records


def _without_placeholders(source: Source, records: Records, texts: Texts) -> Texts:
    """Scripts write None or NA into FASTA. A gap is a sequence, in an alignment."""
    marks = [at for at in placeholders(texts.strings) if texts.strings[at].strip("-.?")]
    if not marks:
        return texts
    strings, names = list(texts.strings), first_few([records.ids[at] for at in marks])
    warn(
        f"{source.name}: {quoted(strings[marks[0]])} is no sequence, so "
        f"{counted(len(marks), 'record')} will be empty: {names}."
    )
    for at in marks:
        strings[at] = ""
    return replace(texts, strings=strings)


def _warn_of_lower_case(source: Source, records: Records) -> None:
    """A word such as "deleted" can be spelt with amino acids."""
    assert isinstance(records.data, Texts)
    strings = records.data.strings
    lower = [at for at, text in enumerate(strings) if text.islower()]
    sample = voters(strings) if lower else []
    if 2 * sum(map(str.isupper, sample)) > len(sample):
        line = records.lines[lower[0]] if records.lines else None
        more = f", and so {counted(len(lower) - 1, 'more record')}" if len(lower) > 1 else ""
        cause = f"reading {quoted(strings[lower[0]])} as a protein in lower case{more}."
        warn(str(source.error(cause, line)))
