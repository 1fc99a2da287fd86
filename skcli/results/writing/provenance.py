"""What a result's file says of its records and of how it was made."""

import json
from datetime import UTC, datetime
from typing import Any

from skcli.engine.gram import Gram
from skcli.errors import SkcliError, quoted
from skcli.kernels.base import Kernel
from skcli.records.records import Records
from skcli.results.header import Header
from skcli.version import VERSION


def stored_inputs(rows: Records, against: Records | None) -> list[dict[str, Any]]:
    roles = [("input", rows.origins), ("against", against.origins if against else ())]
    return [origin.to_stored() | {"role": role} for role, origins in roles for origin in origins]


def records_header(
    kernel: Kernel, rows: Records, columns: Records, against: Records | None
) -> Header:
    """What is known before the kernel is prepared. `columns` are `against`, or drawn from it."""
    inputs = stored_inputs(rows, against)
    inputs += [
        {"name": file.name, "sha256": file.sha256, "role": role}
        for role, file in kernel.attachments().items()
    ]
    arrays = {
        f"{side}_{name}": strings
        for side, records in [("row", rows), ("col", columns)]
        for name in ("ids", "headers", "labels")
        if (strings := getattr(records, name)) is not None
    }
    attributes = {"algo": kernel.name, "params": json.dumps(kernel.params())}
    return Header(attributes | {"inputs": json.dumps(inputs)}, arrays)


def with_input(header: Header, entry: dict[str, Any]) -> Header:
    return header.extended(
        {"inputs": json.dumps([*json.loads(header.attributes["inputs"]), entry])}, {}
    )


def check_text(header: Header) -> None:
    """Find now what HDF5 would refuse after all the work."""
    for strings in header.arrays.values():
        if isinstance(strings, list) and "\0" in "".join(strings):
            culprit = next(text for text in strings if "\0" in text)
            raise SkcliError(f"{quoted(culprit)} has a NUL character, which HDF5 cannot store.")


def with_kernel_info(header: Header, gram: Gram) -> Header:
    dataset, prepared = gram.dataset, gram.prepared
    attributes: dict[str, Any] = {
        "method": prepared.method,
        "exact": bool(prepared.exact),
        "normalized": bool(gram.finish.normalize or gram.kernel.always_normalized),
        "degree": int(gram.finish.degree),
        "alphabet": dataset.alphabet.name if dataset.alphabet else "",
        "alphabet_size": int(dataset.alphabet.size) if dataset.alphabet else 0,
        "seed": gram.settings.seed,
    }
    if not prepared.exact:
        attributes["estimated_error"] = float(prepared.estimated_error or 0)
    if prepared.estimate_fit is not None:
        attributes["estimate_fit"] = prepared.estimate_fit
    arrays = {}
    for side, span in [("row", dataset.rows), ("col", dataset.columns)]:
        arrays[f"{side}_self"] = gram.self_similarities(span)
        if (logarithms := gram.log_self_similarities(span)) is not None:
            arrays[f"{side}_log_self"] = logarithms
    return header.extended(attributes, arrays)


def signed(header: Header, command: str, seconds: float) -> Header:
    attributes = {
        "skcli_version": VERSION,
        "command": command.encode(errors="replace").decode(),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "seconds": seconds,
    }
    return header.extended(attributes, {})
