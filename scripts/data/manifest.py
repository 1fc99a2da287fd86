"""What each dataset is made of, as datasets.yaml lists it."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import yaml

MANIFEST = Path(__file__).with_name("datasets.yaml")
GITHUB = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class Download:
    site: str
    #: On the site. For GitHub it starts with the repository and the commit.
    path: str
    #: Where it is kept, inside the dataset's folder.
    name: str
    sha256: str

    def url(self, mirror: str | None) -> str:
        return f"{(mirror or self.site).rstrip('/')}/{quote(self.path)}"

    @property
    def compress(self) -> bool:
        return self.name.endswith(".gz") and not self.path.endswith(".gz")


@dataclass(frozen=True)
class Dataset:
    name: str
    #: Files that are part of the dataset as they come.
    copies: list[Download]
    #: Files that are needed only to derive others.
    ingredients: list[Download]
    #: Each derived file's name, and the SHA-256 of its content before compression.
    derived: dict[str, str]


def read_manifest(path: Path = MANIFEST) -> dict[str, Dataset]:
    def downloads(entry: dict, key: str) -> list[Download]:
        return [
            Download(source["site"], remote, name, sha256)
            if "site" in source
            else Download(
                GITHUB, f"{source['repository']}/{source['commit']}/{remote}", name, sha256
            )
            for source in entry["sources"]
            for name, (remote, sha256) in source.get(key, {}).items()
        ]

    return {
        name: Dataset(
            name,
            downloads(entry, "copies"),
            downloads(entry, "ingredients"),
            entry.get("derived", {}),
        )
        for name, entry in yaml.safe_load(path.read_text(encoding="utf-8")).items()
    }
