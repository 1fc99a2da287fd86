// The filter: every close pair of windows agrees on some seed, at some place in the window.
//
// Positions that agree on a seed share a bucket, and their contexts are compared pair by pair.
#pragma once

#include <cstring>
#include <memory>

#include "hamming/seed_suspects.h"
#include "simd/equal_bytes.h"

// One seed's search, for contexts with no more symbols than a Mask has bits.
template <class Level, class Mask>
class SeedPass {
   public:
    SeedPass(SeedJob& job, int index)
        : job(job),
          text(job.text),
          seed(job.seeds[index]),
          lead(text.window - seed.span),
          suspects(job, index) {}

    void run(int part, int parts) {
        SeedBuckets buckets;
        Level::apart([&] { buckets.fill(text, job.codes, seed, part, parts); });
        const uint32_t *positions = buckets.positions.data(), *edges = buckets.edges.data();
        const size_t count = buckets.edges.size() - 1;
        // Several buckets at a time, so that their reads from the text overlap.
        size_t bucket = 0;
        while (bucket < count) {
            size_t kept = 0, groups = 0;
            Level::apart([&]() __attribute__((always_inline)) {
                for (; bucket < count && kept < GATHERED; ++bucket) {
                    const size_t size = edges[bucket + 1] - edges[bucket];
                    if (size < 2) continue;
                    kept = gather(positions + edges[bucket], size, kept);
                    group_stops[groups++] = kept;
                }
            });
            Level::apart([&]() __attribute__((always_inline)) {
                const bool many = suspected * FEW_SUSPECTS > compared;
                for (size_t group = 0; group < groups; ++group) {
                    const size_t first = group ? group_stops[group - 1] : 0, stop = group_stops[group];
                    many ? compare<true>(first, stop) : compare<false>(first, stop);
                }
            });
        }
        suspects.finish();
    }

   private:
    static constexpr int WIDTH = 8 * sizeof(Mask);
    static constexpr size_t GATHERED = 256, CROWDED = 96, RECENT = 1024;
    // With more suspects than one pair in so many, a branch on each is mispredicted too often.
    static constexpr uint64_t FEW_SUSPECTS = 16;

    struct alignas(32) Context {
        uint8_t bytes[WIDTH];
    };

    SeedJob& job;
    const SeedText& text;
    const Seed& seed;
    // How far before the seed a context starts.
    const int lead;
    Suspects<Level, Mask> suspects;
    std::vector<Context> contexts;
    std::vector<Place> places;
    uint32_t group_stops[GATHERED];
    uint32_t recent[RECENT] = {};
    uint64_t compared = 0, suspected = 0;

    static SKCLI_INLINE Mask equal_bits(const Context& a, const Context& b) {
        Mask equal = 0;
        for (int at = 0; at < WIDTH; at += 32)
            equal |= Mask(Bytes32<Level>::equal_bits(a.bytes + at, b.bytes + at)) << at;
        return equal;
    }

    SKCLI_INLINE size_t gather(const uint32_t* positions, size_t size, const size_t first) {
        if (contexts.size() < first + size) {
            contexts.resize(first + size);
            places.resize(first + size);
        }
        const uint8_t* bytes = text.bytes.data();
        Context* context = contexts.data();
        Place* place = places.data();
        const uint32_t before = lead;
        size_t kept = first;
        for (size_t i = 0; i < size; ++i) {
            const uint32_t start = positions[i] - before;
            const uint8_t* coming = bytes + positions[i + SeedBuckets::LOOK_AHEAD] - before;
            __builtin_prefetch(coming);
            __builtin_prefetch(coming + WIDTH - 1);
            place[kept] = {start, 1};
            for (int at = 0; at < WIDTH; at += 32)
                Bytes32<Level>::copy(context[kept].bytes + at, bytes + start + at);
            kept += size < CROWDED || !merged(first, kept);
        }
        return kept;
    }

    // A long repeat would fill its bucket, and cost the square of its length.
    SKCLI_INLINE bool merged(size_t first, size_t fresh) {
        uint64_t words[WIDTH / 8], hash = 0;
        std::memcpy(words, &contexts[fresh], WIDTH);
        for (const uint64_t word : words) hash = (hash + word) * 0x9E3779B97F4A7C15;
        uint32_t& slot = recent[(hash >> 32) * RECENT >> 32];
        if (first <= slot && slot < fresh &&
            Mask(~equal_bits(contexts[slot], contexts[fresh])) == 0 &&
            text.repeats(places[slot].start, places[fresh].start, text.window + lead)) {
            ++places[slot].copies;
            return true;
        }
        slot = fresh;
        return false;
    }

    template <bool ManySuspects>
    SKCLI_INLINE void compare(const size_t first, const size_t stop) {
        const Context* const context = contexts.data();
        const Place* const place = places.data();
        const Mask within = low_bits<Mask>(text.window + lead);
        const int least = job.least;
        const bool symmetric = job.symmetric();
        size_t first_row = first;
        while (!symmetric && first_row < stop &&
               place[first_row].start + lead < text.run_edges[job.column_runs])
            ++first_row;
        for (size_t row = first_row; row < stop; ++row) {
            const size_t columns = symmetric ? row + (place[row].copies > 1) : first_row;
            for (size_t column = first; column < columns;) {
                // No more pairs at once than there is room for suspects.
                const size_t until = std::min(columns, column + suspects.BATCH / 2);
                Context ours;
                for (int at = 0; at < WIDTH; at += 32)
                    Bytes32<Level>::copy(ours.bytes + at, context[row].bytes + at);
                const Place own = place[row];
                int size = suspects.size;
                compared += until - column;
                for (; column < until; ++column) {
                    const Mask matches = equal_bits(ours, context[column]) & within;
                    const bool suspect = count_bits(matches) >= least;
                    if (ManySuspects || __builtin_expect(suspect, 0)) {
                        suspects.matches[size] = matches;
                        suspects.ours[size] = own, suspects.theirs[size] = place[column];
                        size += suspect;
                    }
                }
                suspected += size - suspects.size;
                suspects.size = size;
                if (size >= suspects.BATCH / 2) suspects.settle();
            }
        }
    }
};

template <class Level>
void search_at(SeedJob& job, int index, int part, int parts) {
    const int context = 2 * job.text.window - job.seeds[index].span;
    if (context <= 32)
        std::make_unique<SeedPass<Level, uint32_t>>(job, index)->run(part, parts);
    else if (context <= 64)
        std::make_unique<SeedPass<Level, uint64_t>>(job, index)->run(part, parts);
    else
        std::make_unique<SeedPass<Level, unsigned __int128>>(job, index)->run(part, parts);
}

// Add the pairs of one seed, in share `part` of `parts` of its buckets.
inline void search_seed(SeedJob& job, int index, int part, int parts, int level) {
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { search_at<Level>(job, index, part, parts); });
}
