"""The file of Nyström features. It holds its landmarks, so that new records can be mapped."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from skcli.engine.gram import Values
from skcli.engine.landmarks import Space
from skcli.engine.options import Finish, make_settings
from skcli.errors import InputError
from skcli.files.hdf5 import group_of
from skcli.readers.families import family
from skcli.records.collection import Stored
from skcli.records.dataset import check_alphabet
from skcli.records.origins import Origin
from skcli.records.records import Records
from skcli.results.attachments import attachment_arrays, restore_kernel
from skcli.results.reading.stored import StoredResult, data_frame


def space_arrays(space: Space) -> Stored:
    arrays: dict[str, Any] = {"projection": space.projection, "landmark_rows": space.positions}
    if space.classes:
        arrays["classes"] = space.classes
    for name, part in space.landmarks.data.to_stored().items():
        arrays[f"landmarks/{name}"] = part
    return arrays | attachment_arrays(space.kernel)


@dataclass(frozen=True, eq=False)
class StoredFeatures(StoredResult):
    """The columns are the landmarks. `features` is read when first used; `rows` reads a part."""

    @property
    def square(self) -> bool:
        return False

    @cached_property
    def features(self) -> Values:
        return self.rows(0, self.shape[0])

    @property
    def feature_names(self) -> list[str]:
        return [f"feature_{number}" for number in range(1, self.shape[1] + 1)]

    def to_frame(self) -> Any:
        """A pandas DataFrame with the ids."""
        values = self.rows(0, self.shape[0])
        return data_frame(values, index=self.row_ids, columns=self.feature_names)

    def transform(
        self, records: Any, *, threads: int | None = None, memory: str | int | None = None
    ) -> Values:
        """The features of new records, in the same space."""
        return self.space.transform(records, threads=threads, memory=memory)

    @cached_property
    def space(self) -> Space:
        count, arrays = self.shape[1], self.file.contents.header.arrays
        projection = self.file.numbers("projection", "float64", count, count)
        positions = self.file.numbers("landmark_rows", "int64", count)
        try:
            kernel = restore_kernel(self.algo, self.params, arrays)
            finish = Finish(self.normalized, self.degree, self.dtype)
            make_settings(kernel, "auto" if self.exact else kernel.estimating_method, self.seed)
            check_alphabet(self.alphabet or "auto", self.alphabet_size)
            data = family(kernel.takes).COLLECTION.from_stored(group_of(arrays, "landmarks"))
            if len(data) != count:
                raise ValueError("their number is wrong")
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            cause = f"has landmarks that this skcli cannot use: {str(error).rstrip('.')}."
            raise InputError(self.file.name, cause) from error
        # Only the codebook is of use: new tokens must come from the same one.
        codebooks = {str(one["codebook"]) for one in self.inputs if one.get("codebook")}
        origins = [
            Origin(self.path, "", count, self.format, (("codebook", one),)) for one in codebooks
        ]
        landmarks = Records(data, self.col_ids, self.col_headers, self.col_labels, tuple(origins))
        listed = arrays.get("classes")
        classes = None if listed is None else self.file.strings("classes", len(listed))
        identity = self.alphabet or "auto", self.alphabet_size, self.seed, self.exact
        fitted = "estimate_fit" in self.file.contents.header.attributes
        fit = self.file.attribute("estimate_fit", str) if fitted else None
        return Space(kernel, finish, *identity, landmarks, positions, projection, classes, fit)
