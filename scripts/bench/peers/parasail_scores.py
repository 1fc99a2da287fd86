"""Smith-Waterman scores from parasail's striped vectors, above the diagonal and on it."""

from typing import Any

import numpy as np
import parasail


def compute(proteins: list[str]) -> Any:
    scores = np.zeros((len(proteins), len(proteins)))
    for i, query in enumerate(proteins):
        profile = parasail.profile_create_16(query, parasail.blosum62)
        for j in range(i, len(proteins)):
            scores[i, j] = parasail.sw_striped_profile_16(profile, proteins[j], 11, 1).score
    return scores
