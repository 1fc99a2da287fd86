// The scan's loop with the 512 lanes of AVX-512, on vectors that the compiler emulates on any CPU.
#define SKCLI_PORTABLE
#include "hamming/bit_scan.h"

namespace wide_scan {
#define SKCLI_SCAN_TARGET
typedef uint64_t Bits __attribute__((vector_size(64), aligned(64)));
inline bool meet(const Bits& a, const Bits& b) {
    uint64_t both = 0;
    for (int word = 0; word < 8; ++word) both |= a[word] & b[word];
    return both;
}
#include "hamming/bit_scan_loop.h"
}

extern "C" void scan_wide(const int32_t* symbols, const double* weights, const int64_t* rows,
                          const int64_t* columns, double* sums, double* residuals,
                          const int64_t* numbers) {
    const auto pieces = [](const int64_t* table, int64_t count) {
        return Pieces{table, table + count, table + 2 * count, count};
    };
    wide_scan::scan({symbols,
                     int32_t(numbers[0]),
                     int(numbers[1]),
                     weights,
                     int(numbers[2]),
                     int(numbers[3]),
                     pieces(rows, numbers[4]),
                     pieces(columns, numbers[5]),
                     numbers[6] != 0,
                     numbers[7] == 1,
                     {sums, residuals, numbers[8], numbers[9]}});
}
