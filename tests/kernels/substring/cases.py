"""Each weight, and their combinations, in a form that both skcli and the oracle can take."""

from skcli.files.attachment import Attachment

LENGTHS = [0.5, 0, 3, 1e-9, 2, 0.25, 7, 0]
POSITIONS = [1, 0.5, 0, 2, 3, 1e-3, 1, 1, 4]
MOTIFS = {"a": 2, "ab": 0.5, "a*": 1, "*b*": 3, "b a": 1, "abab": 0, "**": 0.25, "bc": 5}

WEIGHTS = {
    "decay": {},
    "constant": {"decay": 1},
    "range": {"decay": 0.9, "min_length": 2, "max_length": 4},
    "characters": {"decay": 1, "max_length": 1},
    "lengths": {"length_weights": LENGTHS},
    "lengths in range": {"length_weights": LENGTHS, "min_length": 2, "max_length": 6},
    "tfidf": {"tfidf": True},
    "positions": {"position_weights": POSITIONS},
    "everything": {"tfidf": True, "position_weights": POSITIONS, "length_weights": LENGTHS},
    "words": {"whole_words": True},
    "weighted words": {"whole_words": True, "tfidf": True, "position_weights": POSITIONS},
    "long words": {"whole_words": True, "length_weights": LENGTHS, "min_length": 2},
    "motifs": {"dictionary": MOTIFS},
    "short motifs": {"dictionary": MOTIFS, "max_length": 2, "tfidf": True},
    "placed motifs": {"dictionary": MOTIFS, "position_weights": POSITIONS},
    "word motifs": {"dictionary": MOTIFS, "whole_words": True},
}


def as_params(options):
    """The same options with their lists and dictionaries written as files."""

    def written(name, value):
        if isinstance(value, dict):
            value = [f"{motif}\t{weight}" for motif, weight in value.items()]
        if not isinstance(value, list):
            return value
        return Attachment(f"{name}.txt", "".join(f"{line}\n" for line in value).encode())

    return {name: written(name, value) for name, value in options.items()}
