// The pairs of anchors that more matches follow than the tallies count.
#pragma once

#include "anchors/panel.h"
#include "simd/levels.h"

namespace anchors {

// They wait in a list, so that the reads of many can overlap.
class RarePairs {
   public:
    static constexpr int BATCH = 512;

    struct Pair {
        Anchor ours;
        // The column anchor's place in the panel, until it is looked up.
        union {
            uint32_t place;
            Anchor theirs;
        };
        // Where the sum of the lowest rare level is.
        uint32_t sum;
    };

    // Up to `BATCH` more may be put in a list that is not yet `full`.
    Pair pairs[2 * BATCH];
    int size = 0;

    bool full() const { return size >= BATCH; }

    // The sums of one level are `stride` after those of the level before.
    template <int Levels>
    SKCLI_INLINE void add_to(uint32_t* sums, size_t stride, const Anchors& rows,
                             const Panel& panel) {
        const uint8_t *row_text = rows.text.data(), *column_text = panel.all.text.data();
        const Anchor* anchors = panel.anchors.data();
        Pair* const end = pairs + size;
        for (Pair* pair = pairs; pair != end; ++pair) {
            pair->theirs = anchors[pair->place];
            __builtin_prefetch(column_text + pair->theirs.position);
            __builtin_prefetch(sums + pair->sum, 1);
        }
        for (const Pair* pair = pairs; pair != end; ++pair) {
            const Anchor ours = pair->ours, theirs = pair->theirs;
            const int nearest = std::max(ours.nearest, theirs.nearest);
            const int stop = std::min(ours.farthest, theirs.farthest) + 1;
            uint32_t matches = equal_bits(row_text + ours.position, column_text + theirs.position);
            matches &= (1u << stop) - 2;
            for (int l = 0; l < Levels; ++l) matches &= matches - 1;
            uint32_t* sum = sums + pair->sum;
            do {
                *sum += std::max(0, stop - std::max(nearest, __builtin_ctz(matches)));
                sum += stride;
            } while (matches &= matches - 1);
        }
        size = 0;
    }

   private:
    // Bit i: the symbols i after these are equal.
    static SKCLI_INLINE uint32_t equal_bits(const uint8_t* ours, const uint8_t* theirs) {
#if SKCLI_X86
        return _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128((const __m128i*)ours),
                                                _mm_loadu_si128((const __m128i*)theirs)));
#elif SKCLI_ARM
        const uint8x16_t bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
        const uint8x16_t equal = vceqq_u8(vld1q_u8(ours), vld1q_u8(theirs)) & bits;
        return vaddv_u8(vget_low_u8(equal)) | uint32_t(vaddv_u8(vget_high_u8(equal))) << 8;
#else
        uint32_t equal = 0;
        for (int i = 0; i < MAX_WINDOW; ++i) equal |= uint32_t(ours[i] == theirs[i]) << i;
        return equal;
#endif
    }
};

}  // namespace anchors
