// Thins out sequences that are too alike, by the identical letters of their best local alignment.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace identity {

struct Sequence {
    // Negative for a letter that matches nothing.
    const int32_t* letters;
    int64_t length;
};

struct Scoring {
    int alphabet;
    // (alphabet + 1)², with the unknown letter first; or null, for `match` and `mismatch`.
    const int32_t* table;
    int match, mismatch, open, extend;
};

// Gotoh's recurrence, on numbers that hold the score above the count of identical letters. So of the
// best alignments, that with the most of those wins.
inline int64_t identical_letters(Sequence x, Sequence y, const Scoring& scoring) {
    int shift = 1;
    while (x.length >> shift) shift++;
    const int64_t point = int64_t(1) << shift;
    const int64_t open = scoring.open * point, extend = scoring.extend * point;
    struct Cell {
        int64_t best, gap;
    };
    std::vector<Cell> cells(y.length, Cell{0, 0});
    std::vector<int64_t> gains(scoring.alphabet + 1, scoring.mismatch * point);
    int64_t* const gain = gains.data() + 1;
    int64_t top = 0;
    for (int64_t i = 0; i < x.length; i++) {
        const int letter = x.letters[i];
        if (scoring.table)
            for (size_t other = 0; other < gains.size(); other++)
                gains[other] = scoring.table[(letter + 1) * gains.size() + other] * point;
        if (letter >= 0) gain[letter] = 1 + (scoring.table ? gain[letter] : scoring.match * point);
        int64_t diagonal = 0, across = 0;
        for (int64_t j = 0; j < y.length; j++) {
            const int64_t above = cells[j].best;
            const int64_t down = std::max(std::max<int64_t>(cells[j].gap - extend, 0), above - open);
            const int64_t here = std::max(diagonal + gain[y.letters[j]], down);
            cells[j] = {std::max(here, across), down};
            across = std::max(across - extend, here - open);
            top = std::max(top, here), diagonal = above;
        }
        gain[letter] = scoring.mismatch * point;
    }
    return top & (point - 1);
}

// No alignment has more identical letters than the longest common subsequence, which takes 64
// letters at a step (Hyyrö 2004).
class CommonSubsequence {
    int64_t words = 0;
    std::vector<uint64_t> masks, steps;

public:
    void set(Sequence x, int alphabet) {
        words = x.length / 64 + 1;
        masks.assign((alphabet + 1) * words, 0);
        for (int64_t i = 0; i < x.length; i++)
            if (x.letters[i] >= 0)
                masks[(x.letters[i] + 1) * words + i / 64] |= uint64_t(1) << i % 64;
    }

    bool reaches(Sequence y, int64_t needed) {
        steps.assign(words, ~uint64_t(0));
        uint64_t* const state = steps.data();
        int64_t found = 0;
        for (int64_t j = 0; found < needed; j++) {
            if (found + y.length - j < needed) return false;
            const uint64_t* const mask = &masks[(y.letters[j] + 1) * words];
            uint64_t carry = 0;
            for (int64_t word = 0, count = words; word < count; word++) {
                const uint64_t before = state[word], matched = before & mask[word];
                const unsigned __int128 sum = (unsigned __int128)before + matched + carry;
                state[word] = uint64_t(sum) | (before - matched), carry = uint64_t(sum >> 64);
            }
            found += carry;
        }
        return true;
    }
};

// Keeps each sequence, longest first, unless it has `needed` letters in common with one kept before.
inline void thin_out(const int32_t* letters, const int64_t* offsets, int64_t count,
                     const int64_t* needed, const Scoring& scoring, uint8_t* keep) {
    std::vector<Sequence> kept;
    CommonSubsequence common;
    for (int64_t at = 0; at < count; at++) {
        const Sequence x{letters + offsets[at], offsets[at + 1] - offsets[at]};
        common.set(x, scoring.alphabet);
        // Close relatives tend to be of about one length, so the latest are tried first.
        keep[at] = std::none_of(kept.rbegin(), kept.rend(), [&](Sequence y) {
            return common.reaches(y, needed[at]) && identical_letters(x, y, scoring) >= needed[at];
        });
        if (keep[at]) kept.push_back(x);
    }
}

}  // namespace identity
