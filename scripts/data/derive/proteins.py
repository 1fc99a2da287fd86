"""SCOP's labels and remote-homology tasks, and Ding-Dubchak as FASTA."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator

from scripts.data.derive.tables import Files, tsv

UNUSED, POSITIVE_TRAIN, NEGATIVE_TRAIN, POSITIVE_TEST, NEGATIVE_TEST = range(5)
FEWEST_POSITIVES = 10


def scop(files: Files) -> Files:
    headers = re.findall(r"^>(\S+)\s+(\S+)", files["scop159.fasta.gz"].decode("latin-1"), re.M)
    sizes = Counter(family for _, family in headers)
    superfamily_sizes = Counter(_ancestor(family, 3) for _, family in headers)
    targets = [
        family
        for family in sorted(sizes, key=_natural_order)
        if sizes[family] >= FEWEST_POSITIVES
        and superfamily_sizes[_ancestor(family, 3)] - sizes[family] >= FEWEST_POSITIVES
    ]
    tasks = [family_roles(target, sizes) for target in targets]
    labels = [(name, *(_ancestor(family, n) for n in range(1, 5))) for name, family in headers]
    splits = [(name, *(task[family] for task in tasks)) for name, family in headers]
    summary = [
        (target, *(sum(sizes[f] for f in task if task[f] == role) for role in range(1, 5)))
        for target, task in zip(targets, tasks, strict=True)
    ]
    return {
        "labels.tsv": tsv([("id", "class", "fold", "superfamily", "family"), *labels]),
        "derived-splits.tsv.gz": tsv([("id", *targets), *splits]),
        "derived-splits-summary.tsv": tsv(
            [("family", "pos_train", "neg_train", "pos_test", "neg_test"), *summary]
        ),
    }


def family_roles(target: str, sizes: Counter[str]) -> dict[str, int]:
    """What each family is in the task of finding `target` from the rest of its superfamily."""
    roles = dict.fromkeys(sizes, UNUSED)
    relatives = [family for family in sizes if _ancestor(family, 3) == _ancestor(target, 3)]
    roles |= dict.fromkeys(relatives, POSITIVE_TRAIN) | {target: POSITIVE_TEST}
    negatives = sorted(
        (family for family in sizes if _ancestor(family, 2) != _ancestor(target, 2)),
        key=lambda family: hashlib.sha256(f"{target} {family}".encode()).hexdigest(),
    )
    share = sizes[target] / sum(sizes[family] for family in relatives)
    wanted = share * sum(sizes[family] for family in negatives)
    for family in negatives:
        roles[family] = NEGATIVE_TEST if wanted > 0 else NEGATIVE_TRAIN
        wanted -= sizes[family]
    return roles


def _ancestor(family: str, depth: int) -> str:
    return ".".join(family.split(".")[:depth])


def _natural_order(family: str) -> tuple[str, list[int]]:
    letter, *numbers = family.split(".")
    return letter, [int(number) for number in numbers]


def published_tasks(files: Files) -> Files:
    header, *rows = map(str.split, files["all_seq_fam_membership.txt.gz"].decode().splitlines())
    return {"splits.tsv.gz": tsv([("id", *header[1:]), *filter(None, rows)])}


def ding_dubchak(files: Files) -> Files:
    derived, labels = {}, [("id", "fold", "split")]
    for split, source in [("train", "training"), ("test", "test")]:
        text = files[f"original/{source}-sequences.txt"].decode("latin-1")
        entries = []
        for number, (name, fold, sequence) in enumerate(_proteins_by_fold(text), 1):
            labels.append((f"{split}{number:03}_{name}", fold, split))
            entries.append(f">{labels[-1][0]} fold={fold}\n{sequence}\n")
        derived[f"{split}.fasta"] = "".join(entries).encode()
    return derived | {"labels.tsv": tsv(labels)}


def _proteins_by_fold(text: str) -> Iterator[tuple[str, str, str]]:
    _, *parts = re.split(r"^FOLD\s*\((\d+)\).*$", text, flags=re.M)
    for fold, part in zip(parts[0::2], parts[1::2], strict=True):
        for entry in part.split(">")[1:]:
            header, _, sequence = entry.partition("\n")
            yield re.split(r"\W", header)[0], fold, "".join(sequence.split())
