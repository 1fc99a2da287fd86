"""Each dataset's rule, from its downloaded files to its derived ones."""

from collections.abc import Callable

from scripts.data.derive import audio, enzymes, genomics, proteins, reuters, swissprot, trees
from scripts.data.derive.tables import Files

DERIVATIONS: dict[str, Callable[[Files], Files]] = {
    "scop-1.59": proteins.scop,
    "scop-1.53": proteins.published_tasks,
    "swissprot-op": swissprot.accessions_o_and_p,
    "gkm-gata4": genomics.gata4_test_set,
    "ding-dubchak": proteins.ding_dubchak,
    "music-genre": audio.music_genre,
    "fsdd": audio.spoken_digits,
    "enzyme-reactions": enzymes.labelled_reactions,
    "reuters4": reuters.four_topics,
    "trec-qc": trees.questions,
    "glycans": trees.glycans,
}
