// Adds up the products of the counts at the trie's leaves.
//
// Done leaf by leaf, that would jump all over the block. So leaves are gathered into batches, and
// each batch is worked off row by row, with the row's sums in the fastest cache.
#pragma once

#include "proteins/profile_trie.h"

namespace profile {

template <class Sum>
class Products {
    static constexpr int AHEAD = 8;

    // A row's count of a k-mer, and the columns that hold it too.
    struct Task {
        uint32_t first;
        uint16_t length, count;
    };

    const int64_t rows, first_column, columns;
    const size_t batch;
    Sum* const sums;
    std::vector<Holder> holders;
    std::vector<std::vector<Task>> tasks;
    size_t pending = 0;

public:
    // The records are the rows and then the columns; in a triangle, they are both.
    Products(int64_t rows, int64_t columns, bool triangle, size_t batch, Sum* sums)
        : rows(rows), first_column(triangle ? 0 : rows), columns(columns), batch(batch), sums(sums),
          tasks(rows) {}

    void operator()(const uint8_t*, const Holder* first, const Holder* end) {
        const Holder* split = first + 1;
        if (first_column)
            split = std::partition_point(first, end, [&](Holder one) { return one.record < rows; });
        if (split == first || split == end) return;
        uint32_t start = uint32_t(holders.size());
        holders.insert(holders.end(), split, end);
        for (const Holder* row = first; row < (first_column ? split : end - 1); row++) {
            for (size_t at = start; at < holders.size(); at += MOST_COUNT) {
                const uint16_t length = uint16_t(std::min<size_t>(MOST_COUNT, holders.size() - at));
                tasks[row->record].push_back({uint32_t(at), length, row->count});
            }
            start += !first_column;
        }
        if ((pending += end - first) >= batch) finish();
    }

    void finish() {
        for (int64_t row = 0; row < rows; row++) {
            Sum* const totals = sums + row * columns;
            const int64_t shift = first_column;
            const Task* const end = tasks[row].data() + tasks[row].size();
            for (const Task* task = tasks[row].data(); task < end; task++) {
                if (end - task > AHEAD) {
                    __builtin_prefetch(&holders[task[AHEAD].first]);
                    __builtin_prefetch(&holders[task[AHEAD].first] + task[AHEAD].length - 1);
                }
                const Holder *holder = &holders[task->first], *stop = holder + task->length;
                const Sum count = task->count;
                for (; holder < stop; holder++) totals[holder->record - shift] += count * holder->count;
            }
            tasks[row].clear();
        }
        holders.clear(), pending = 0;
    }
};

template <class Sum>
void products(const Problem& problem, const int64_t* records, int64_t rows, int64_t columns,
              bool triangle, size_t batch, Sum* sums) {
    Products<Sum> leaf(rows, columns, triangle, batch, sums);
    Trie(problem, leaf).run(records, triangle ? rows : rows + columns);
    leaf.finish();
}

}  // namespace profile
