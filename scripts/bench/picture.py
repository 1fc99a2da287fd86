"""Draws the picture at the top of docs/performance.md from that page's first table."""

import re

from matplotlib.figure import Figure

from scripts.bench.harness import ROOT

PAGE = ROOT / "docs" / "performance.md"


def main() -> None:
    table = re.search(r"(^\|.*\n)+", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    assert table is not None
    rows = [line.replace("`", "").strip("| ").split(" | ") for line in table[0].splitlines()[2:]]
    ratios = [float(row[-1].rstrip("×").replace(",", "")) for row in rows]
    figure = Figure(figsize=(9, 1 + 0.36 * len(rows)), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(
        [row[0] for row in rows], [ratio - 1 for ratio in ratios], left=1, color="teal"
    )
    axes.bar_label(bars, [f"{row[-1]} {row[-2]}" for row in rows], padding=4, fontsize=9)
    axes.set(xscale="log", xlim=(1, 60 * max(ratios)), xlabel="Times as fast, on one thread")
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(PAGE.parent / "figures" / "speed.png", dpi=110)


if __name__ == "__main__":
    main()
