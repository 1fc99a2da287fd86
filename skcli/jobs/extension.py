"""`--extend`: whether an earlier matrix is the top left corner of the one that is asked for."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from skcli.engine.driver import compute_array
from skcli.engine.gram import Gram, Values
from skcli.engine.request import Request
from skcli.engine.tiling import Tile
from skcli.errors import InputError, UsageError, counted, first_few, quoted
from skcli.files.output import StrPath
from skcli.readers.inputs import as_records
from skcli.records.dataset import Dataset
from skcli.records.origins import Origin
from skcli.results.digests import Checksums
from skcli.results.reading.matrix import load_matrix
from skcli.results.record_hashes import RECORD_CHECKSUMS, as_streamed, record_hashes

# The details of an input that decide which records it gives.
_READING = ["format", "column", "sheet", "node_label", "edge_label", "edges", "codebook"]
_READING += ["genome_sha256", "width"]
# Methods agree far better than this, and one more symbol in an alphabet changes far more.
_TOLERANCE = 1e-10


class Extension:
    """Each check is made as early as it can be: on the options, the records, then the values."""

    def __init__(self, path: StrPath, request: Request, against: bool) -> None:
        if against:
            raise UsageError(
                "--extend grows a square matrix. With --against, compute the new rows on their own."
            )
        if request.top_k is not None or request.landmarks is not None:
            raise UsageError("--extend grows a whole matrix: drop --top-k and --landmarks.")
        if request.kernel.learns_from_reference:
            raise UsageError(
                f"--extend cannot be used: with these parameters, {request.kernel.name} learns "
                "from the whole set, so new records would change the old values."
            )
        self._old, self._request = load_matrix(path), request
        #: How many records it has.
        self.count = self._old.shape[0]
        self._check_options(request)

    def _refusal(self, cause: str) -> InputError:
        return InputError(self._old.file.name, f"cannot be extended: {cause}")

    def _check_options(self, request: Request) -> None:
        old, kernel, finish = self._old, request.kernel, request.finish
        if not old.square:
            raise self._refusal("it was computed with --against.")
        if not old.exact:
            raise self._refusal("its values are estimates, which depend on the whole set.")
        # A parameter that is newer than the file had its default.
        then = {one.name: one.default for one in kernel.parameters()} | old.params
        now = kernel.params()
        for name, file in kernel.attachments().items():
            same = any(
                (entry.get("role"), entry.get("sha256")) == (name, file.sha256)
                for entry in old.inputs
            )
            if not same and then[name] == file.name:
                raise self._refusal(f"{file.name} has changed since.")
            if same:
                then[name] = file.name
        compared = [
            ("algo", old.algo, kernel.name),
            *((name, then[name], value) for name, value in now.items()),
            ("normalize", old.normalized, finish.normalize or kernel.always_normalized),
            ("degree", old.degree, finish.degree),
            ("dtype", old.dtype, finish.dtype),
        ]
        for name, before, asked in compared:
            if before != asked:
                raise self._refusal(f"its {name} is {before}, not {asked}.")

    def check_records(
        self, dataset: Dataset[Any], hashes: Checksums, origins: Sequence[Origin]
    ) -> None:
        old, rule = self._old, "The input must begin with its records, in their order."
        for at, (before, now) in enumerate(zip(old.row_ids, dataset.ids, strict=False), 1):
            if before != now:
                found = f"{quoted(before)}, but the input's is {quoted(now)}"
                raise self._refusal(f"its record {at:,} is {found}. {rule}")
        if len(dataset) < self.count:
            found = f"{counted(self.count, 'record')}, but the input only {len(dataset):,}"
            raise self._refusal(f"it has {found}. {rule}")
        if dataset.alphabet and dataset.alphabet.name != old.alphabet:
            raise self._refusal(
                f"its alphabet is {old.alphabet}, not {dataset.alphabet.name}. Set --alphabet."
            )
        if not old.file.has(RECORD_CHECKSUMS):
            self._check_files(origins)
        else:
            stored = old.file.numbers(RECORD_CHECKSUMS, "uint64", self.count)
            if changed := self._named(stored != hashes[: self.count]):
                raise self._refusal(f"these records have changed since: {changed}.")

    def _named(self, chosen: Any) -> str:
        return first_few([self._old.row_ids[at] for at in np.flatnonzero(chosen)])

    def _check_files(self, origins: Sequence[Origin]) -> None:
        """Without a hash of each record, those of the files must vouch for them."""
        entries = [entry for entry in self._old.inputs if entry.get("role") == "input"]
        for at, entry in enumerate(entries):
            now, sha256 = origins[at].to_stored() if at < len(origins) else {}, entry.get("sha256")
            grown = bool(now) and entry is entries[-1]
            if now.get("sha256") != sha256 and not (grown and _begins_with(now["name"], sha256)):
                names = " ".join(str(entry.get("name")) for entry in entries)
                raise self._refusal(
                    "it holds no hash of each record, and the input does not begin with the bytes "
                    f"that it was made from. Give those unchanged ({names}), then the new records "
                    "as a further file."
                )
            for name in _READING:
                if name in entry and name in now and entry[name] != now[name]:
                    raise self._refusal(f"its {name} was {entry[name]}, not {now[name]}.")

    def check_values(self, gram: Gram) -> None:
        """The self-similarities show whatever else would change the old records' values."""
        old, alphabet = self._old, gram.dataset.alphabet
        if not gram.prepared.exact:
            raise self._refusal("the new values would be estimates. Choose an exact --method.")
        selves, stored = gram.self_similarities(range(self.count)), old.row_self
        # A dry run may not have taken them all.
        differ = (selves >= 0) & ~np.isclose(selves, stored, rtol=_TOLERANCE, atol=0)
        if differ.any() and alphabet and alphabet.size != old.alphabet_size:
            raise self._refusal(
                f"{old.algo} depends on the alphabet's size, which was {old.alphabet_size} and is "
                f"now {alphabet.size}. Both runs need one --alphabet-size, with room for every "
                "symbol."
            )
        if differ.any():
            raise self._refusal(f"these records now have other values: {self._named(differ)}.")

    def tiles(self) -> Iterator[tuple[Tile, Values]]:
        """Its values, in bands of whole rows."""
        for start, values in self._old.bands():
            yield Tile(range(start, start + len(values)), range(self.count)), values

    def array(self, given: Any) -> Values:
        """The whole matrix in memory, for `skcli.gram`."""
        kernel = self._request.kernel
        records = as_records(given, kernel.takes)
        computation = self._request.computation(records, count_long=True)
        dataset = computation.dataset
        if dataset.ids == [str(number) for number in range(1, len(dataset) + 1)]:
            # A plain list has no ids to compare.
            dataset = replace(
                dataset, ids=(self._old.row_ids + dataset.ids[self.count :])[: len(dataset)]
            )
        self.check_records(
            dataset, record_hashes(as_streamed(kernel, dataset.data)), records.origins
        )
        plan = computation.plan(known=self.count)
        self.check_values(plan.gram)
        plan.warn_of_empty_records()
        matrix = compute_array(plan)
        for tile, values in self.tiles():
            matrix[tile.rows.start : tile.rows.stop, : self.count] = values
        return matrix

    def to_stored(self) -> dict[str, Any]:
        """Its entry in the new file's `inputs`."""
        name, method = self._old.file.name, self._old.method
        return {"name": name, "records": self.count, "method": method, "role": "extended"}


def _begins_with(path: str, sha256: Any) -> bool:
    """Whether the file's first lines have that hash, with or without the last line's end."""
    if not os.path.isfile(path):
        return False
    hashed = hashlib.sha256()
    with open(path, "rb") as stream:
        for line in stream:
            text = line.rstrip(b"\r\n")
            for piece in (text, line[len(text) :]):
                hashed.update(piece)
                if hashed.hexdigest() == sha256:
                    return True
    return False
