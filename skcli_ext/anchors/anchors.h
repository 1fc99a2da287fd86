// Pieces of records as anchors: positions, each with the windows that hold it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace anchors {

constexpr int MAX_WINDOW = 16, MAX_CODES = 64;
// With no more windows in a piece, the sums for a pair of pieces fit 32 bits.
constexpr int MAX_PIECE_WINDOWS = 4096;

// Stretches of consecutive windows, in the order of their records.
struct Pieces {
    const int64_t* starts;
    const int64_t* windows;
    const int64_t* records;
    int64_t count;

    Pieces span(int64_t first, int64_t stop) const {
        return {starts + first, windows + first, records + first, stop - first};
    }
};

// The windows that hold an anchor end `nearest` to `farthest` symbols after it.
struct Anchor {
    uint32_t position : 24, nearest : 4, farthest : 4;
};

class Anchors {
   public:
    // The pieces end to end, and room to read a window from the last position.
    std::vector<uint8_t> text;

    void load(const int32_t* symbols, int codes, int window, const Pieces& pieces) {
        count = pieces.count;
        text.clear();
        edges.assign(codes * count + 2, 0);
        for (int64_t piece = 0; piece < count; ++piece) {
            const int32_t* own = symbols + pieces.starts[piece];
            const int length = pieces.windows[piece] + window - 1;
            text.insert(text.end(), own, own + length);
            for (int i = 0; i < length; ++i) ++edges[own[i] * count + piece + 2];
        }
        for (size_t i = 2; i < edges.size(); ++i) edges[i] += edges[i - 1];
        sorted.resize(text.size());
        uint32_t position = 0;
        for (int64_t piece = 0; piece < count; ++piece)
            for (int i = 0, length = pieces.windows[piece] + window - 1; i < length;
                 ++i, ++position)
                sorted[edges[text[position] * count + piece + 1]++] = {
                    position, uint32_t(std::max(0, window - 1 - i)),
                    uint32_t(std::min(window - 1, length - 1 - i))};
        text.resize(text.size() + MAX_WINDOW);
    }

    // A piece's anchors with one symbol.
    const Anchor* begin(int symbol, int64_t piece) const {
        return sorted.data() + edges[symbol * count + piece];
    }
    const Anchor* end(int symbol, int64_t piece) const { return begin(symbol, piece + 1); }

   private:
    int64_t count = 0;
    std::vector<Anchor> sorted;
    std::vector<uint32_t> edges;
};

}  // namespace anchors
