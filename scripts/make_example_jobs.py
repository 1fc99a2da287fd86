"""Writes the synthetic inputs of the how-to pages: examples/superfamilies, activity and calls."""

import csv
import itertools
import math
import random
import textwrap
import wave
from pathlib import Path

from scripts.make_example_proteins import AMINO_ACIDS, mutate

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"

# Each part of a molecule adds a made-up amount to its pIC50.
CORES = {
    "benzene": ("c1cc({})ccc1{}", 5.0),
    "pyridine": ("c1nc({})ccc1{}", 5.6),
    "pyrimidine": ("c1nc({})ncc1{}", 6.1),
    "thiophene": ("c1c({})sc({})c1", 4.8),
    "naphthalene": ("c1ccc2cc({})c({})cc2c1", 5.4),
    "quinoline": ("c1ccc2nc({})c({})cc2c1", 6.3),
}
SMALL_GROUPS = {"C": 0.0, "F": 0.3, "Cl": 0.7, "OC": -0.4, "C(F)(F)F": 1.0}
POLAR_GROUPS = {"C(=O)O": -0.8, "C(=O)NC": 0.2, "S(=O)(=O)N": 1.2, "C#N": 0.4, "N3CCOCC3": -0.2}

SAMPLE_RATE = 4000
# The pitch in Hz of each kind of call, at a time from 0 to 1.
PITCHES = {
    "rise": lambda time: 400 + 900 * time,
    "fall": lambda time: 1300 - 900 * time,
    "trill": lambda time: 850 + 450 * math.sin(6 * math.pi * time),
}


def write_superfamilies(folder: Path, chance: random.Random) -> None:
    """Members of a family are close relatives, and families of a superfamily remote ones."""
    known, new, classes = [], [], ["id\tsuperfamily\tfamily\n"]

    def entry(name: str, sequence: str) -> str:
        return f">{name} synthetic\n{textwrap.fill(sequence, 80)}\n"

    for superfamily in "ABCD":
        ancestor = "".join(chance.choices(AMINO_ACIDS, k=chance.randint(90, 130)))
        *founders, unseen = (mutate(mutate(ancestor, chance), chance) for _ in range(6))
        for number, founder in enumerate(founders, 1):
            family = f"{superfamily}{number}"
            for member in range(1, 6):
                known.append(entry(f"{family}_{member}", mutate(founder, chance)))
                classes.append(f"{family}_{member}\t{superfamily}\t{family}\n")
        new.append(entry(f"new_{superfamily}", mutate(unseen, chance)))
    for name, lines in (("known.fasta", known), ("new.fasta", new), ("classes.tsv", classes)):
        (folder / name).write_text("".join(lines))


def write_activity(folder: Path, chance: random.Random) -> None:
    rows = [
        (
            CORES[core][0].format(small, polar),
            core,
            CORES[core][1] + SMALL_GROUPS[small] + POLAR_GROUPS[polar] + chance.gauss(0, 0.25),
        )
        for core, small, polar in itertools.product(CORES, SMALL_GROUPS, POLAR_GROUPS)
    ]
    chance.shuffle(rows)
    with (folder / "assay.csv").open("w") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["id", "smiles", "series", "pIC50"])
        for number, (smiles, core, activity) in enumerate(rows[:120], 1):
            table.writerow([f"synthetic{number:03}", smiles, core, f"{activity:.2f}"])
    untested = [f"{row[0]} candidate{number}\n" for number, row in enumerate(rows[120:126], 1)]
    (folder / "candidates.smi").write_text("".join(untested))


def write_call(path: Path, kind: str, chance: random.Random) -> None:
    length, shift = int(SAMPLE_RATE * chance.uniform(0.4, 0.6)), chance.uniform(0.9, 1.1)
    phase, samples = 0.0, bytearray()
    for sample in range(length):
        phase += 2 * math.pi * shift * PITCHES[kind](sample / length) / SAMPLE_RATE
        samples.append(round(128 + 80 * math.sin(phase) + chance.uniform(-20, 20)))
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 1, SAMPLE_RATE, 0, "NONE", ""))
        file.writeframes(samples)


def write_calls(folder: Path, chance: random.Random) -> None:
    labels = ["file\tsynthetic_call\n"]
    for part in ("known", "new"):
        (folder / part).mkdir(exist_ok=True)
    for kind in PITCHES:
        for number in range(1, 9):
            write_call(folder / "known" / f"{kind}{number}.wav", kind, chance)
            labels.append(f"{kind}{number}.wav\t{kind}\n")
        write_call(folder / "new" / f"{kind}9.wav", kind, chance)
    (folder / "labels.tsv").write_text("".join(labels))


def main() -> None:
    for name, write in (
        ("superfamilies", write_superfamilies),
        ("activity", write_activity),
        ("calls", write_calls),
    ):
        (EXAMPLES / name).mkdir(exist_ok=True)
        write(EXAMPLES / name, random.Random(0))


if __name__ == "__main__":
    main()
