"""Substitution matrices in NCBI's layout: a line of letters, then a row of scores for each."""

import math

from skcli.errors import quoted
from skcli.files.attachment import Attachment
from skcli.files.source import Source

MAX_SCORE = 10_000


def read_scores(file: Attachment) -> dict[tuple[str, str], float]:
    """The score of each pair of letters, in upper case. A lower triangle is enough."""
    scores: dict[tuple[str, str], float] = {}
    with Source(file) as source:
        lines = [
            (number, text.upper().replace(",", " ").split()) for number, text in source.lines()
        ]
        lines = [(number, cells) for number, cells in lines if cells and cells[0][0] != "#"]
        if not lines:
            raise source.error("holds no substitution matrix.")
        (number, letters), rows = lines[0], lines[1:]
        if any(len(one) > 1 or one.isdigit() or letters.count(one) > 1 for one in letters):
            found = quoted(" ".join(letters))
            raise source.error(f"expected the letters of the columns, found {found}.", number)
        if len(rows) != len(letters):
            raise source.error(f"has {len(letters)} columns, but {len(rows)} rows.")
        for at, (number, (letter, *cells)) in enumerate(rows):
            if letter != letters[at] or len(cells) not in (at + 1, len(letters)):
                raise source.error(f"expected {letters[at]} and {len(letters)} scores.", number)
            for other, cell in zip(letters, cells, strict=False):
                if not abs(score := _number(cell)) <= MAX_SCORE:
                    cause = f"expected a score within ±{MAX_SCORE:,}, found {quoted(cell)}."
                    raise source.error(cause, number)
                if scores.get((letter, other), score) != score:
                    raise source.error(
                        f"{letter} with {other} scores {score:g}, but {other} with {letter} scores "
                        f"{scores[letter, other]:g}. The matrix must be symmetric.",
                        number,
                    )
                scores[letter, other] = scores[other, letter] = score
    return scores


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
