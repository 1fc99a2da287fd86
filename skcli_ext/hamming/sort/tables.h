// Short projections make buckets that hold many records. Here a panel of columns counts its keys
// in a table, a lane for each record, and each window of a row adds one line of that table.
#pragma once

#include <atomic>

#include "hamming/sort/keys.h"
#include "hamming/sort/lines.h"

namespace sorting {

using count_rows::KeyLists;
using count_rows::LANES;

// A part of the block: up to LANES columns, and a band of rows.
struct Panel {
    size_t column, width, row, height;
};

// One thread's tables and sums, which are all zeros between uses.
class PanelSums {
  public:
    PanelSums(const Tile& tile, const Projector& projector, int level, uint64_t weight,
              uint64_t* block)
        : tile(tile), projector(projector), routines{level}, weight(weight),
          block(block),
          longest_row(*std::max_element(projector.windows.begin(),
                                        projector.windows.begin() + tile.rows)) {}

    // Each mask takes the narrowest lanes that its counts allow.
    void add(Panel next_panel, const std::vector<Projection>& projections) {
        panel = next_panel;
        sums = narrow_sums.of<uint32_t>(panel.height * LANES);
        for (const Projection& projection : projections) add_counts(projection);
        drain(sums);
    }

  private:
    void add_counts(const Projection& projection) {
        const KeyLists rows = projection.lists(panel.row, panel.height);
        const auto in_bytes = [&](const uint8_t* counts, uint64_t largest) {
            if (largest > count_rows::MAX_BYTE_COUNT || !make_room(largest)) return false;
            routines.bytes(counts, largest, rows, sums);
            return true;
        };
        const auto in_words = [&](const uint32_t* counts, uint64_t largest) {
            if (!make_room(largest)) return false;
            routines.words(counts, rows, sums);
            return true;
        };
        const auto in_long_words = [&](const uint64_t* counts, uint64_t) {
            uint64_t* wide = wide_sums.of<uint64_t>(panel.height * LANES);
            routines.words(counts, rows, wide);
            drain(wide);
            return true;
        };
        if (!projection.counted && with_counts<uint8_t>(projection, in_bytes)) return;
        if (!with_counts<uint32_t>(projection, in_words))
            with_counts<uint64_t>(projection, in_long_words);
    }

    // Fills the table with the counts of LANES columns, and returns `use(table, largest count)`.
    // A byte that wraps has passed 255 on its way, so the largest count still gives it away.
    template <class Cell, class Use>
    bool with_counts(const Projection& projection, Use use) {
        Cell* counts = table.of<Cell>((projector.space + 1) * LANES);
        const size_t first = tile.first_column + panel.column;
        const KeyLists columns = projection.lists(first, panel.width);
        const auto each_cell = [&](auto change) {
            for (size_t lane = 0; lane < panel.width; lane++) {
                const size_t start = columns.offsets[lane];
                const size_t stop = columns.counts ? columns.offsets[lane + 1]
                                                   : start + projector.windows[first + lane];
                Cell* cells = counts + (sizeof(Cell) == 1 ? count_rows::byte_of_lane(lane) : lane);
                for (size_t at = start; at < stop; at++) change(cells[columns.keys[at] * LANES], at);
            }
        };
        Cell largest = 1;
        each_cell([&](Cell& cell, size_t at) {
            const Cell count = cell += columns.counts ? columns.counts[at] : 1;
            largest = std::max(largest, count);
        });
        const bool used = use(counts, largest);
        each_cell([](Cell& cell, size_t) { cell = 0; });
        return used;
    }

    // Whether the 32-bit sums can take a table whose counts are at most `largest`.
    bool make_room(uint64_t largest) {
        if (largest * longest_row > UINT32_MAX) return false;
        if (bound + largest * longest_row > UINT32_MAX) drain(sums);
        bound += largest * longest_row;
        return true;
    }

    template <class Sum>
    void drain(Sum* drained) {
        const size_t columns = tile.columns(), width = panel.width, height = panel.height;
        uint64_t* corner = block + panel.row * columns + panel.column;
        for (size_t row = 0; row < height; row++) {
            uint64_t* entries = corner + row * columns;
            Sum* part = drained + row * LANES;
            // Rows lie too far apart for the hardware to fetch ahead.
            if (row + 4 < height)
                for (size_t lane = 0; lane < width; lane += 8)
                    __builtin_prefetch(entries + 4 * columns + lane, 1);
            count_rows::add_weighted(part, width, weight, entries);
            std::fill_n(part, LANES, 0);
        }
        if (sizeof(Sum) == sizeof *sums) bound = 0;
    }

    const Tile& tile;
    const Projector& projector;
    const count_rows::Routines routines;
    const uint64_t weight;
    uint64_t* const block;
    const uint64_t longest_row;
    Lines table, narrow_sums, wide_sums;
    Panel panel{};
    uint32_t* sums = nullptr;
    uint64_t bound = 0;  // No 32-bit sum is above this.
};

// Adds weight × (pairs of windows that agree on the mask) to a block, modulo 2^64, for some masks
// of one length. Any number of threads call `project` together, and after that `multiply`.
class BlockTables {
  public:
    BlockTables(const Tile& tile, const uint64_t* masks, size_t count, uint64_t weight,
                bool counted, int level, uint64_t* block)
        : tile(tile), masks(masks, masks + count), weight(weight), counted(counted), level(level),
          block(block), projector(tile, count_bits(masks[0])), projections(count) {}

    void project() {
        for (size_t i; (i = next_mask++) < masks.size();)
            projections[i] = counted ? projector.count(masks[i]) : projector.project(masks[i]);
    }

    // Each band of rows fills its own tables, so there are only as many as the threads need.
    void multiply(size_t threads) {
        PanelSums sums(tile, projector, level, weight, block);
        const size_t across = (tile.columns() + LANES - 1) / LANES;
        const size_t bands = 1 + 2 * (threads - 1) / across;
        // In a square tile the last panels have the most rows, so they go first.
        for (size_t task; (task = next_panel++) < across * bands;) {
            const size_t column = (across - 1 - task / bands) * LANES, band = task % bands;
            const size_t width = std::min(LANES, tile.columns() - column);
            const size_t rows = tile.square() ? column + width : tile.rows;
            const size_t row = rows * band / bands, height = rows * (band + 1) / bands - row;
            if (height) sums.add({column, width, row, height}, projections);
        }
    }

  private:
    const Tile& tile;
    const std::vector<uint64_t> masks;
    const uint64_t weight;
    const bool counted;
    const int level;
    uint64_t* const block;
    const Projector projector;
    std::vector<Projection> projections;
    std::atomic<size_t> next_mask{0}, next_panel{0};
};

}  // namespace sorting
