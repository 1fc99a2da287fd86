// Pairs of contexts with enough matches, waiting to be settled in a batch.
//
// A pair of windows counts only under the first seed it agrees on, at that seed's first place. Each
// step is a plain loop over the batch, which the compiler vectorises.
#pragma once

#include "hamming/seed_job.h"

template <class Level, class Mask>
class Suspects {
   public:
    static constexpr int BATCH = 1024;

    // Bit i: the contexts are equal at i, at least in the low byte.
    Mask matches[BATCH];
    Place ours[BATCH], theirs[BATCH];
    int size = 0;

    Suspects(SeedJob& job, int index)
        : job(job), text(job.text), index(index), lead(text.window - job.seeds[index].span) {}

    void settle() {
        Level::apart([this]() __attribute__((always_inline)) {
            for (int i = 0; i < size; ++i) origin[i] = i;
            if (!text.wide.empty()) drop_false_matches();
            find_close_windows();
            compact();
            keep_first_places();
            for (int earlier = 0; earlier < index && size; ++earlier) {
                if (earlier % 2 == 0) compact();
                drop_windows_of(job.seeds[earlier]);
            }
            compact();
            add_terms();
            list_terms();
        });
        size = 0;
    }

    void finish() { settle(), add_terms(); }

   private:
    static constexpr int FETCHED_AT_ONCE = 12;

    SeedJob& job;
    const SeedText& text;
    const int index;
    // How far before the seed a context starts.
    const int lead;
    // Bit a: the pair of windows that starts a places into the contexts may still count.
    Mask open[BATCH];
    Mask found[BATCH];
    // Each suspect's index in `ours` and `theirs`, which are not compacted.
    int origin[BATCH];
    // They hit the block all over. So they wait for the next batch, whose steps each fetch a few.
    struct Term {
        int64_t row, column;
        double value;
    } terms[BATCH];
    int waiting = 0, fetched = 0;

    SKCLI_INLINE void fetch_entries() {
        for (const int stop = std::min(waiting, fetched + FETCHED_AT_ONCE); fetched < stop; ++fetched)
            __builtin_prefetch(job.out.entry(terms[fetched].row, terms[fetched].column), 1, 2);
    }

    SKCLI_INLINE void drop_false_matches() {
        for (int i = 0; i < size; ++i) {
            const int32_t *a = &text.wide[ours[i].start], *b = &text.wide[theirs[i].start];
            Mask unequal = 0;
            for (int at = 0; at < text.window + lead; ++at) unequal |= Mask(a[at] != b[at]) << at;
            matches[i] &= ~unequal;
        }
    }

    SKCLI_INLINE void find_close_windows() {
        const int count = size, window = text.window, least = job.least;
        const Mask window_bits = low_bits<Mask>(window);
        int32_t within[BATCH];
        for (int i = 0; i < count; ++i) {
            within[i] = count_bits<Mask>(matches[i] & window_bits);
            open[i] = within[i] >= least;
        }
        for (int a = 1; a <= lead; ++a) {
            fetch_entries();
            const Mask bit = Mask(1) << a;
            for (int i = 0; i < count; ++i) {
                within[i] +=
                    int(matches[i] >> (a + window - 1) & 1) - int(matches[i] >> (a - 1) & 1);
                open[i] |= within[i] >= least ? bit : 0;
            }
        }
    }

    SKCLI_INLINE void compact() {
        fetch_entries();
        int kept = 0;
        for (int i = 0, count = size; i < count; ++i) {
            const Mask windows = open[i];
            matches[kept] = matches[i], open[kept] = windows, origin[kept] = origin[i];
            kept += windows != 0;
        }
        size = kept;
    }

    // Bit b of `found`: the seed, moved b places on, meets only matches.
    SKCLI_INLINE void find(const Seed& seed) {
        fetch_entries();
        const int count = size;
        for (int i = 0; i < count; ++i) found[i] = matches[i];
        for (int j = 1; j < seed.weight; ++j) {
            const int offset = seed.offsets[j];
            for (int i = 0; i < count; ++i) found[i] &= matches[i] >> offset;
        }
    }

    // Close the windows that start up to `places` - 1 before a bit of `found`.
    SKCLI_INLINE void close_before(int places) {
        const int count = size;
        fetch_entries();
        int spread = 1;
        for (; 2 * spread <= places; spread *= 2)
            for (int i = 0; i < count; ++i) found[i] |= found[i] >> spread;
        for (int i = 0; i < count; ++i) open[i] &= ~(found[i] | found[i] >> (places - spread));
    }

    SKCLI_INLINE void keep_first_places() {
        find(job.seeds[index]);
        const Mask here = Mask(1) << lead;
        for (int i = 0, count = size; i < count; ++i) {
            // A bucket can hold positions that only hash alike.
            open[i] = found[i] & here ? open[i] : 0;
            found[i] &= here - 1;
        }
        close_before(lead + 1);
    }

    SKCLI_INLINE void drop_windows_of(const Seed& seed) {
        find(seed);
        close_before(text.window - seed.span + 1);
    }

    SKCLI_INLINE void list_terms() {
        const Mask window_bits = low_bits<Mask>(text.window);
        int count = 0;
        for (int i = 0; i < size; ++i) {
            const Place a = ours[origin[i]], b = theirs[origin[i]];
            uint64_t windows = open[i] & text.windows_from(a.start) & text.windows_from(b.start);
            if (!windows) continue;
            double value = 0;
            for (; windows; windows &= windows - 1)
                value += job.weights[count_bits<Mask>(matches[i] >> __builtin_ctzll(windows) &
                                                      window_bits)];
            value *=
                a.start == b.start ? a.copies * (a.copies - 1.0) / 2 : double(a.copies) * b.copies;
            const int64_t later = text.run_records[text.run_at(a.start + lead)];
            const int64_t earlier = text.run_records[text.run_at(b.start + lead)];
            if (job.symmetric())  // A pair within one record counts both ways.
                terms[count++] = {earlier, later, earlier == later ? 2 * value : value};
            else
                terms[count++] = {later, earlier, value};
        }
        waiting = count, fetched = 0;
    }

    SKCLI_INLINE void add_terms() {
        const std::lock_guard<std::mutex> hold(job.out_lock);
        for (int i = 0; i < waiting; ++i) job.out.add(terms[i].row, terms[i].column, terms[i].value);
        waiting = 0;
    }
};
