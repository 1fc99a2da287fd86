"""python -m scripts.data [DATASET...]"""

import argparse
import os
import sys
from pathlib import Path

from scripts.data.derive import DERIVATIONS
from scripts.data.download import DataError, obtain, sha256, store, stored
from scripts.data.manifest import MANIFEST, Dataset, read_manifest

COMPRESSED = (".gz", ".xz")


def faulty_files(dataset: Dataset, root: Path) -> list[str]:
    """The files that are missing or differ from the manifest."""
    expected = [(one.name, one.compress, one.sha256) for one in dataset.copies]
    expected += [
        (name, name.endswith(COMPRESSED), digest) for name, digest in dataset.derived.items()
    ]
    return [
        name
        for name, compressed, digest in expected
        if stored(root / dataset.name / name, compressed, digest) is None
    ]


def make(dataset: Dataset, root: Path, server: str | None) -> None:
    folder, cache = root / dataset.name, root / ".downloads" / dataset.name
    files = {one.name: obtain(one, folder, server) for one in dataset.copies}
    if not faulty_files(dataset, root):
        return
    files |= {one.name: obtain(one, cache, server) for one in dataset.ingredients}
    for name, content in DERIVATIONS[dataset.name](files).items():
        if sha256(content) != dataset.derived[name]:
            store(cache / name, content, name.endswith(COMPRESSED))
            raise DataError(
                f"{name} came out different from the file that the documented results used. "
                f"It is in {cache}."
            )
        store(folder / name, content, name.endswith(COMPRESSED))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Download and derive the public datasets.")
    parser.add_argument("datasets", nargs="*", help="default: all")
    parser.add_argument("--into", type=Path, default=Path("data"), help="default: data")
    parser.add_argument("--server", help="a mirror that serves the paths of all the sources")
    parser.add_argument("--manifest", type=Path, default=MANIFEST)
    options = parser.parse_args(arguments)
    known = read_manifest(options.manifest)
    if unknown := [name for name in options.datasets if name not in known]:
        parser.error(f"no dataset {', '.join(unknown)}; there are {', '.join(known)}")

    given, failures = os.environ.get("SKCLI_DATA"), 0
    if given:
        print(f"SKCLI_DATA is set, so nothing is downloaded. Checking {given}.", file=sys.stderr)
    for name in options.datasets or known:
        try:
            if not given:
                make(known[name], options.into, options.server)
            elif faulty := faulty_files(known[name], Path(given)):
                raise DataError(f"{len(faulty)} missing or altered, such as {faulty[0]}.")
            print(f"{name}: ready", file=sys.stderr)
        except (DataError, OSError) as error:
            print(f"error: {name}: {error}", file=sys.stderr)
            failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
