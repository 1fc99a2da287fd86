"""Runs what the docs show, and checks their output, pictures and links."""

import re

import pytest
from PIL import Image

from scripts.manual.examples import BLOCK, ROOT, MissingProgramError, run_page, same_output

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_examples_run_and_give_what_is_shown(page, tmp_path):
    try:
        stale = run_page(page, tmp_path)
    except MissingProgramError as missing:
        pytest.skip(str(missing))
    advice = f"to rewrite them: python -m scripts.manual.examples {page.relative_to(ROOT)}"
    assert list(stale.outputs.values()) == [], advice
    assert list(stale.pictures) == [], advice


@pytest.mark.parametrize(
    ("shown", "same"),
    [
        ("K.h5: 6 rows, method scan, exact, 12 ms\nROC  97.40\n", True),
        ("...\nROC 97.40\n", True),
        ("...\nROC 97.41\n", False),
        ("K.h5: 7 rows, method sort, exact, 0.5 s\n...\n", False),
        ("K.h5: 6 rows, method sort, estimated, 0.5 s\n...\n", False),
        ("ROC 97.40\n", False),
    ],
)
def test_only_what_depends_on_the_machine_may_differ(shown, same):
    assert same_output(shown, "K.h5: 6 rows, method sort, exact, 0.5 s\nROC 97.40\n") == same


def test_stale_output_and_pictures_are_noticed(tmp_path):
    Image.new("RGB", (50, 50), "white").save(tmp_path / "white.png")
    Image.new("RGB", (50, 50), "grey").save(tmp_path / "drawn.png")
    page = tmp_path / "page.md"
    page.write_text(
        "```console\n$ echo new\nold\n$ cp ../white.png drawn.png\n```\n![](drawn.png)\n"
    )
    stale = run_page(page, tmp_path / "run")
    assert list(stale.outputs.values()) == ["new\n"]
    assert list(stale.pictures) == [tmp_path / "drawn.png"]


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)(?:#([^)]*))?\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings
            ]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
