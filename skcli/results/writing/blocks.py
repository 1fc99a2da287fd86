"""Joins tiles and their mirror images into long rows."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skcli.engine.gram import Values, bits_of
from skcli.engine.tiling import Tile
from skcli_ext.matrix.tiles import transpose


class Block(NamedTuple):
    """The values of a part of a matrix or, if `turned`, their transpose."""

    tile: Tile
    values: Values
    turned: bool = False


def side_by_side(blocks: Sequence[Block]) -> Iterator[tuple[Tile, list[Block]]]:
    """The widest rectangles that disjoint blocks cover, each with the blocks that it crosses."""
    ordered = sorted(blocks, key=lambda block: block.tile.columns.start)
    borders = sorted({edge for block in blocks for edge in block.tile.edges[:2]})
    for top, bottom in pairwise(borders):
        runs: list[list[Block]] = []
        for block in (one for one in ordered if top in one.tile.rows):
            if not runs or runs[-1][-1].tile.columns.stop != block.tile.columns.start:
                runs.append([])
            runs[-1].append(block)
        for run in runs:
            left, right = run[0].tile.columns.start, run[-1].tile.columns.stop
            yield Tile.with_edges(top, bottom, left, right), run


def assembled(part: Tile, blocks: list[Block]) -> Values:
    """Some rows of one of those rectangles."""
    values: Values = np.empty(part.shape, blocks[0].values.dtype)
    for tile, source, turned in blocks:
        rows = slice(part.rows.start - tile.rows.start, part.rows.stop - tile.rows.start)
        if len(blocks) == 1 and not turned:
            return source[rows]
        left = tile.columns.start - part.columns.start
        target = values[:, left : left + len(tile.columns)]
        if turned:
            transpose(bits_of(source)[:, rows], bits_of(target))
        else:
            target[:] = source[rows]
    return values
