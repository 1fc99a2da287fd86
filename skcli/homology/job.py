"""One search, from the records' files to a table of hits and a folder of profiles."""

import contextlib
import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from skcli.errors import InputError, UsageError, counted, first_few, warn
from skcli.files.output import check_output, text_output
from skcli.homology import mmseqs
from skcli.homology.mmseqs import Hit, MMseqs
from skcli.homology.options import SearchOptions
from skcli.homology.profile_folder import check_folder, profile_folder
from skcli.homology.profiles import pssm_text
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import check_request, read_records, stream_records
from skcli.records.alphabets import LETTERS, detect_alphabet, residues
from skcli.records.records import Records
from skcli.records.texts import Texts
from skcli.runtime.progress import Progress

# One for one, so that positions in the table are those of the kernels' sequences.
_PLAIN_LETTERS = bytes(
    ord(letter if (letter := chr(byte).upper()[0]) in LETTERS["protein"] + "BJZUO" else "X")
    for byte in range(256)
)


@dataclass(frozen=True)
class Search:
    inputs: tuple[str, ...]
    unlabeled: str
    #: The table; "-" is standard output.
    output: str | None
    profiles: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)
    options: SearchOptions = field(default_factory=SearchOptions)
    threads: int = 1
    memory: int = 2**31
    force: bool = False


def run_search(search: Search) -> str:
    """Returns a summary."""
    program, reading = mmseqs.find_program(), replace(search.reading, kind="sequences")
    if reading.alphabet not in ("auto", "protein"):
        raise UsageError(f"the search takes proteins, not --alphabet {reading.alphabet}.")
    files = [*search.inputs, search.unlabeled]
    check_request(files, reading)
    if search.output not in (None, "-"):
        check_output(str(search.output), files, force=True)
    if search.profiles is not None:
        check_folder(search.profiles, [*files, *filter(None, [search.output])], search.force)

    records = read_records(search.inputs, reading)
    _check_proteins(records, records.name, reading.alphabet)
    sequences = _letters(records)
    _check_ids(records.name, records.ids, list(map(hash, sequences)), search.profiles is not None)
    # Equal records are searched once.
    queries = {letters: number for number, letters in enumerate(dict.fromkeys(sequences))}
    if not any(queries):
        raise InputError(records.name, "has only empty sequences.")
    with tempfile.TemporaryDirectory(prefix="skcli-homologs-") as temporary:
        folder = Path(temporary)
        with (folder / mmseqs.QUERIES).open("w") as fasta:
            fasta.writelines(f">{number}\n{one}\n" for one, number in queries.items() if one)
        target_ids, longest = _copy_database(search.unlabeled, reading.alphabet, folder)
        searcher = MMseqs(program, folder, search.threads, search.memory)
        longest = max(longest, *map(len, queries))
        searcher.search(search.options, longest, alignments=search.profiles is not None)
        with searcher.hits() as hits_of:
            found = ((letters, hits_of(queries[letters])) for letters in sequences)
            counts = _write(search, records, target_ids, found)
    if alone := [name for name, count in zip(records.ids, counts, strict=True) if not count]:
        warn(f"no hits for {counted(len(alone), 'record')}: {first_few(alone)}.")
    written = [name for name in (search.output, search.profiles) if name not in (None, "-")]
    where = " and ".join(map(str, written)) or "standard output"
    return (
        f"{where}: {counted(sum(counts), 'hit')} for "
        f"{counted(len(records), 'record')}, among {counted(len(target_ids), 'protein')}"
    )


def _letters(records: Records) -> list[str]:
    assert isinstance(records.data, Texts)
    return [residues(text).translate(_PLAIN_LETTERS).decode() for text in records.data.strings]


def _check_proteins(records: Records, name: str, alphabet: str) -> None:
    assert isinstance(records.data, Texts)
    if alphabet == "auto" and (found := detect_alphabet(records.data)) != "protein":
        raise InputError(
            name,
            f"looks like {found}, but the search takes proteins. If that is wrong, set "
            "--alphabet protein.",
        )


def _check_ids(name: str, ids: list[str], contents: list[int], as_files: bool) -> None:
    """The table and the profiles tell records apart by their ids alone."""
    distinct = ids if as_files else [one for one, _ in set(zip(ids, contents, strict=True))]
    if repeated := sorted(one for one, count in Counter(distinct).items() if count > 1):
        raise InputError(
            name, f"several records share an id: {first_few(repeated)}. Give each one of its own."
        )
    if broken := [one for one in ids if "\t" in one or "\n" in one or one.startswith(("#", '"'))]:
        raise InputError(name, f"a table of hits cannot hold the ids {first_few(broken)}.")


def _copy_database(file: str, alphabet: str, folder: Path) -> tuple[list[str], int]:
    """Returns the ids and the greatest length. Any format will do, and ids stay as they are."""
    ids: list[str] = []
    contents: list[int] = []
    longest = 0
    with (folder / mmseqs.DATABASE).open("w") as fasta:
        for batch in stream_records([file], ReadOptions(kind="sequences", alphabet=alphabet)):
            if not ids:
                _check_proteins(batch, file, alphabet)
            sequences = _letters(batch)
            numbered = enumerate(sequences, len(ids))
            fasta.writelines(f">{number}\n{one}\n" for number, one in numbered if one)
            ids += batch.ids
            contents += map(hash, sequences)
            longest = max(longest, *map(len, sequences))
    if not longest:
        raise InputError(file, "has only empty sequences.")
    _check_ids(file, ids, contents, as_files=False)
    return ids, longest


def _write(
    search: Search,
    records: Records,
    target_ids: list[str],
    found: Iterable[tuple[str, list[Hit]]],
) -> list[int]:
    """`found` has each record's letters and hits. Returns how many hits each has."""
    counts = []
    with contextlib.ExitStack() as stack:
        table = search.output and stack.enter_context(text_output(search.output))
        save = search.profiles and stack.enter_context(profile_folder(search.profiles, records))
        progress = stack.enter_context(Progress("writing", len(records)))
        for name, (letters, hits) in zip(records.ids, found, strict=True):
            if table:
                rows = ([name, target_ids[hit.target], *hit.cells] for hit in hits)
                table.writelines("\t".join(row) + "\n" for row in rows)
            if save:
                save(name, pssm_text(letters, hits))
            counts.append(len(hits))
            progress.advance(1)
    return counts
