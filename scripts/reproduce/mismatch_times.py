"""The running times of the mismatch kernel's methods (Farhan et al. 2017; Kuksa et al. 2008)."""

from functools import partial
from typing import Any

import numpy as np

from scripts.reproduce import stopwatch
from scripts.reproduce.section import Section
from scripts.reproduce.stopwatch import duration, random_strings, real_strings, rounded
from skcli.experiment.report import markdown_table
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import offsets_of

_METHODS = {
    "exact, sort": ("sort", "mismatch"),
    "sampled": ("sample", "approx-mismatch"),
    "exact, auto": ("auto", "mismatch"),
}


def sampled_against_exact(section: Section) -> str:
    """`m` is one number, or one for each k. With `tolerances`, those take the place of `sort`."""
    spec, rows = section.spec, []
    methods = {label: (*choice, {}) for label, choice in _METHODS.items()}
    if "tolerances" in spec:
        methods = {"exact, auto": methods["exact, auto"], "sampled": methods["sampled"]} | {
            f"tolerance {error:g}": ("auto", "approx-mismatch", {"tolerance": error})
            for error in spec["tolerances"]
        }
    m_of = dict(zip(spec["k"], np.broadcast_to(spec["m"], len(spec["k"])).tolist(), strict=True))

    def seconds(data: dict[str, Any], k: int, method: str, algo: str, more: dict) -> float:
        return section.remembered(
            [data, k, m_of[k], method, *more.values()],
            lambda: stopwatch.seconds(
                real_strings(section.data, data), method, algo, k=k, m=m_of[k], **more
            ),
        )

    with section.figure(2 + 2.5 * len(spec["data"]), 3) as figure:
        panels = figure.subplots(1, len(spec["data"]), squeeze=False, sharey=True)[0]
        for axes, (name, data) in zip(panels, spec["data"].items(), strict=True):
            last = []
            for label, method in methods.items():
                times = [seconds(data, k, *method) for k in spec["k"]]
                axes.semilogy(spec["k"], times, marker="o", label=label)
                last.append(times[-1])
            axes.set(title=name, xlabel="k", xticks=spec["k"])
            gains = [f"{rounded(last[0] / one)}×" for one in last[1:]]
            rows.append([name, *map(duration, last), *gains])
        panels[0].set(ylabel="seconds")
        panels[0].legend(fontsize=8)
    first, *others = (label.removeprefix("exact, ") for label in methods)
    header = [f"k = {spec['k'][-1]}", *methods, *(f"{first} / {other}" for other in others)]
    return f"{section.picture}\n\n{markdown_table(header, rows)}"


def _race(sequences: Sequences, k: int, m: int, budget: float) -> dict[str, Any]:
    """Seconds for `sort` and `trie`; none for a trie that could not do one window in time.

    The trie spends the same on every window, so past the budget it is timed on prefixes and scaled.
    """
    kernel, everything = {"algo": "mismatch", "k": k, "m": m}, range(len(sequences))
    times = {"sort": stopwatch.seconds(sequences, "sort", **kernel), "trie": None, "scaled": False}
    pair = stopwatch.prepare(_prefixes(sequences.span(range(2)), k), "trie", **kernel)
    # Self-similarities cost as much as the block.
    window_seconds = pair.block_seconds(range(2), range(2))
    if windows := int(budget / window_seconds / len(everything)):
        cut = _prefixes(sequences, k - 1 + windows)
        share = _windows(cut, k) / _windows(sequences, k)
        times |= {"trie": stopwatch.seconds(cut, "trie", **kernel) / share, "scaled": share < 1}
    return times


def _prefixes(sequences: Sequences, length: int) -> Sequences:
    cut = [sequences[record][:length] for record in range(len(sequences))]
    return Sequences(np.concatenate(cut), offsets_of(list(map(len, cut))), sequences.alphabet)


def _windows(sequences: Sequences, k: int) -> int:
    return int(np.maximum(sequences.sizes() - k + 1, 0).sum())


def trie_by_alphabet(section: Section) -> str:
    spec = section.spec
    with section.figure(6, 3.6) as figure:
        axes = figure.subplots()
        for k, m in spec["kernels"]:
            points = []
            for size in spec["alphabets"]:
                strings = random_strings(2, spec["length"], size)
                race = partial(_race, strings, k, m, spec["trie_seconds"])
                times = section.remembered([spec["length"], size, k, m], race)
                if times["trie"] is not None:
                    points.append((size, times["trie"] / times["sort"], times["scaled"]))
            sizes, ratios, scaled = zip(*points, strict=True)
            (line,) = axes.loglog(sizes, ratios, label=f"({k},{m})")
            faces = ["white" if hollow else line.get_color() for hollow in scaled]
            axes.scatter(sizes, ratios, c=faces, edgecolors=line.get_color(), zorder=3)
        axes.set_xticks(spec["alphabets"], map(str, spec["alphabets"]))
        axes.minorticks_off()
        axes.set(xlabel="alphabet size", ylabel="trie time / sort time")
        axes.legend()
    return section.picture


def trie_on_real_data(section: Section) -> str:
    spec, rows = section.spec, []
    for name, data in spec["data"].items():
        strings = real_strings(section.data, data)
        for k, m in data["kernels"]:
            race = partial(_race, strings, k, m, spec["trie_seconds"])
            times = section.remembered([data["input"], len(strings), k, m], race)
            trie, gain = "too slow to time", ""
            if times["trie"] is not None:
                trie = duration(times["trie"]) + " (scaled)" * times["scaled"]
                gain = f"{rounded(times['trie'] / times['sort'])}×"
            sizes = f"{strings.alphabet.size:,}", f"{strings.sizes().mean():,.0f}"
            published = data.get("published", "")
            rows.append(
                [name, *sizes, f"({k},{m})", trie, duration(times["sort"]), gain, published]
            )
    header = ["data", "symbols", "length", "kernel", "trie", "sort", "trie / sort", "paper"]
    return markdown_table(header, rows)
