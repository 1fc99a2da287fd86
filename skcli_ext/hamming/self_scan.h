// The pairs of windows within one short record, with 16 neighbouring diagonals in byte lanes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

class SelfScanner {
   public:
    // `weights` is by number of matches, and zero below `least`.
    SelfScanner(int32_t codes, int window, const double* weights, int least)
        : window(window), least(least), weights(weights) {
        while (digits < 4 && (codes - 1) >> 8 * digits > 0) ++digits;
    }

    // K(x, x) of the record made of these runs.
    double similarity(const int32_t* symbols, const int64_t* starts, const int64_t* stops,
                      int64_t runs) {
        const int64_t windows = load(symbols, starts, stops, runs);
        std::fill_n(counts, window + 1, 0);
        for (int64_t shift = 1; shift + window <= length; shift += LANES)
            digits == 1 ? count_strip<false>(shift) : count_strip<true>(shift);
        double value = 0;
        int64_t unmatched = windows * windows;
        for (int found = std::max(least, 1); found <= window; ++found) {
            const int64_t pairs = 2 * counts[found] + (found == window ? windows : 0);
            value += weights[found] * pairs;
            unmatched -= pairs;
        }
        return value + weights[0] * unmatched;
    }

   private:
    static constexpr int LANES = 16;
    // Byte lanes overflow after 127 hits, so they are added up before that many steps.
    static constexpr int BATCH = 127;
    typedef int8_t Bytes __attribute__((vector_size(LANES)));

    const int window, least;
    const double* weights;
    int digits = 1;
    int64_t length = 0, padded = 0;
    // The runs end to end, once for each byte of a code; and -1 where a window starts.
    std::vector<int8_t> text, begins;
    int64_t counts[65];

    static Bytes read(const int8_t* bytes) {
        Bytes lanes;
        std::memcpy(&lanes, bytes, LANES);
        return lanes;
    }

    int64_t load(const int32_t* symbols, const int64_t* starts, const int64_t* stops,
                 int64_t runs) {
        length = 0;
        for (int64_t run = 0; run < runs; ++run) length += stops[run] - starts[run];
        padded = length + LANES;
        text.assign(digits * padded, 0);
        begins.assign(padded, 0);
        for (int64_t run = 0, at = 0; run < runs; at += stops[run] - starts[run], ++run) {
            const int64_t size = stops[run] - starts[run];
            std::fill_n(&begins[at], size - window + 1, -1);
            for (int digit = 0; digit < digits; ++digit)
                for (int64_t i = 0; i < size; ++i)
                    text[digit * padded + at + i] = int8_t(symbols[starts[run] + i] >> 8 * digit);
        }
        return length - runs * (window - 1);
    }

    // -1 in the lanes whose symbol, from `shift` further on, equals symbol i.
    template <bool Wide>
    Bytes equal(const int8_t* at, int64_t shift) const {
        Bytes same = (Bytes)(read(at + shift) == *at);
        for (int digit = 1; Wide && digit < digits; ++digit)
            same &= (Bytes)(read(at + digit * padded + shift) == at[digit * padded]);
        return same;
    }

    template <bool Wide>
    void count_strip(int64_t shift) {
        const int8_t *symbols = text.data(), *live = begins.data();
        const int64_t steps = length - window + 1 - shift, last = window - 1;
        Bytes matches{}, batch[BATCH];
        for (int i = 0; i < last; ++i) matches -= equal<Wide>(symbols + i, shift);
        for (int64_t i = 0; i < steps;) {
            Bytes any{};
            int size = 0;
            for (const int64_t stop = std::min(steps, i + BATCH); i < stop; ++i) {
                matches -= equal<Wide>(symbols + i + last, shift);
                batch[size] = matches & read(live + i + shift);
                any |= batch[size];
                size -= live[i];
                matches += equal<Wide>(symbols + i, shift);
            }
            // No lane's number exceeds the OR of them all.
            int most = 0;
            for (int lane = 0; lane < LANES; ++lane) most |= any[lane];
            for (int found = std::max(least, 1); found <= std::min(most, window); ++found) {
                Bytes hits{};
                for (int step = 0; step < size; ++step)
                    hits -= (Bytes)(batch[step] == int8_t(found));
                for (int lane = 0; lane < LANES; ++lane) counts[found] += hits[lane];
            }
        }
    }
};
