// The similarity of a record with itself, and of each sliding window along one.
//
// Only the pairs i < j are sought, on each strand, since j with i is the same again.
#pragma once

#include "weight_tables/close_pairs.h"
#include "weight_tables/records.h"

namespace weight_tables {

struct Weighting {
    // By distance, from 0 to `reach`.
    const double* weights;
    int reach;
    bool both_strands;
};

template <int Lanes>
class Norms {
   public:
    Norms(const Records& records, const Weighting& weighting)
        : records(records), weighting(weighting), pairs(records.window, weighting.reach) {}

    SKCLI_INLINE double whole(int64_t record) {
        const int64_t known = load(record);
        if (!known) return 0;
        const double* weights = weighting.weights;
        if (records.center_size > 1) {
            const double* p = profile(windows);
            double own = 0, others = 0;
            for (int64_t i = 0; i < windows; ++i) own += p[i] * p[i] * with_itself(i);
            each_pair(windows, [&](int64_t i, int64_t j, int distance) {
                others += p[i] * p[j] * weights[distance];
            });
            return own + 2 * others;
        }
        int64_t counts[65];
        std::fill_n(counts, weighting.reach + 1, 0);
        pairs.count(forward, {1, 1, windows}, counts);
        if (weighting.both_strands) pairs.count(mirrored, {-1, 0, windows - 1}, counts);
        double sum = known * weights[0];
        for (int distance = 0; distance <= weighting.reach; ++distance) {
            int64_t hairpins = 0;
            if (weighting.both_strands && distance >= nearest_hairpin)
                for (int64_t i = 0; i < windows; ++i) hairpins += to_mirror[i] == distance;
            sum += (2 * counts[distance] + hairpins) * weights[distance];
        }
        return sum * records.center[0] * records.center[0];
    }

    // `values` starts at zero, and gets one for each stretch of `span` windows.
    SKCLI_INLINE void sliding(int64_t record, int64_t span, double* values) {
        load(record);
        const int64_t count = windows - span + 1;
        if (count <= 0) return;
        if (records.center_size > 1) return sliding_by_profile(span, count, values);
        // Whole counts, so that no rounding builds up along the record.
        const int levels = weighting.reach + 1;
        std::vector<int32_t> changes((count + 1) * levels, 0);
        const auto add = [&](int64_t i, int64_t j, int distance, int times) {
            changes[std::max<int64_t>(0, j - span + 1) * levels + distance] += times;
            changes[std::min(i + 1, count) * levels + distance] -= times;
        };
        int64_t counts[65] = {};
        // Those in the first stretch may be too many for 32 bits.
        const auto found = [&](int64_t i, int64_t j, int distance, int times) {
            if (j >= span) return add(i, j, distance, times);
            counts[distance] += times;
            if (i + 1 < count) changes[(i + 1) * levels + distance] -= times;
        };
        for (int64_t i = 0; i < windows; ++i) {
            if (forward.starts()[i]) found(i, i, 0, 1);
            if (weighting.both_strands && to_mirror[i] < levels) found(i, i, to_mirror[i], 1);
        }
        each_pair(span, [&](int64_t i, int64_t j, int distance) { found(i, j, distance, 2); });
        const double factor = records.center[0] * records.center[0];
        for (int64_t start = 0; start < count; ++start) {
            double sum = 0;
            for (int distance = 0; distance < levels; ++distance)
                sum += (counts[distance] += changes[start * levels + distance]) *
                       weighting.weights[distance];
            values[start] = sum * factor;
        }
    }

   private:
    const Records& records;
    const Weighting& weighting;
    ClosePairs<Lanes> pairs;
    Text forward, mirrored;
    int64_t windows = 0;
    // Each window's distance from its own reverse complement, or 255, and the least of these.
    std::vector<uint8_t> to_mirror;
    uint8_t nearest_hairpin = 0;
    std::vector<double> by_place;

    SKCLI_INLINE int64_t load(int64_t record) {
        const int64_t length = records.length(record);
        const int window = records.window;
        windows = records.windows(record);
        forward.resize(length);
        const int64_t known = forward.put(0, records.text(record), length, window, false);
        pairs.set_rows(forward);
        if (!weighting.both_strands) return known;
        mirrored.resize(length);
        mirrored.put(0, records.text(record), length, window, true);
        typedef typename ByteVectors<Lanes>::Bytes Bytes;
        to_mirror.resize(windows + Lanes);
        Bytes least = ~Bytes{};
        for (int64_t i = 0; i < windows; i += Lanes) {
            const uint8_t* codes = forward.codes() + i;
            Bytes distances = Bytes{} + uint8_t(window);
            for (int at = 0; at < window; ++at)
                distances += (Bytes)(*(const Bytes*)(codes + at) + *(const Bytes*)(codes + window - 1 - at) == 3);
            distances |= ~*(const Bytes*)(forward.starts() + i);
            *(Bytes*)&to_mirror[i] = distances;
            least = distances < least ? distances : least;
        }
        nearest_hairpin = 255;
        for (int lane = 0; lane < Lanes; ++lane)
            nearest_hairpin = std::min<uint8_t>(nearest_hairpin, least[lane]);
        return known;
    }

    SKCLI_INLINE double with_itself(int64_t i) const {
        const bool hairpin = weighting.both_strands && to_mirror[i] <= weighting.reach;
        return (forward.starts()[i] ? weighting.weights[0] : 0) +
               (hairpin ? weighting.weights[to_mirror[i]] : 0);
    }

    SKCLI_INLINE const double* profile(int64_t span) {
        if (int64_t(by_place.size()) != span) {
            by_place.resize(span);
            for (int64_t i = 0; i < span; ++i) by_place[i] = records.weight(i, span);
        }
        return by_place.data();
    }

    // The close pairs with i < j < i + span.
    template <class Found>
    SKCLI_INLINE void each_pair(int64_t span, Found found) {
        pairs.each(forward, {1, 1, span}, found);
        if (!weighting.both_strands) return;
        const int64_t last = windows - 1;
        pairs.each(mirrored, {-1, windows - span, last},
                   [&](int64_t i, int64_t j, int distance) { found(i, last - j, distance); });
    }

    SKCLI_INLINE void sliding_by_profile(int64_t span, int64_t count, double* values) {
        profile(span);
        const std::vector<double> reversed(by_place.rbegin(), by_place.rend());
        const auto add = [&](int64_t i, int64_t j, double weight) __attribute__((always_inline)) {
            const int64_t first = std::max<int64_t>(0, j - span + 1), stop = std::min(i + 1, count);
            const double* __restrict ours = reversed.data() + (span - 1 - i + first);
            const double* __restrict theirs = reversed.data() + (span - 1 - j + first);
            double* __restrict sums = values + first;
            for (int64_t at = 0; at < stop - first; ++at) sums[at] += weight * ours[at] * theirs[at];
        };
        for (int64_t i = 0; i < windows; ++i) add(i, i, with_itself(i));
        each_pair(span, [&](int64_t i, int64_t j, int distance) __attribute__((always_inline)) {
            add(i, j, 2 * weighting.weights[distance]);
        });
    }
};

inline void whole_norms(const Records& records, const Weighting& weighting, const int64_t* chosen,
                        int64_t count, int level, double* values) {
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) {
        Norms<Level::BYTES> norms(records, weighting);
        for (int64_t at = 0; at < count; ++at) values[at] = norms.whole(chosen[at]);
    });
}

inline void sliding_norms(const Records& records, const Weighting& weighting, int64_t span,
                          int level, double* values) {
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) {
        Norms<Level::BYTES>(records, weighting).sliding(0, span, values);
    });
}

}  // namespace weight_tables
