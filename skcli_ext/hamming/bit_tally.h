// Counts, for each bit of a vector, how many vectors had it set. Part of bit_scan_loop.h.

constexpr int WORDS = sizeof(Bits) / 8;
constexpr int LANES = 64 * WORDS;
constexpr int BATCH_PLANES = 6;
constexpr int BATCH = 1 << BATCH_PLANES;

// Bit i of the index, as byte i of the value.
constexpr std::array<uint64_t, 256> SPREAD = [] {
    std::array<uint64_t, 256> spread{};
    for (int byte = 0; byte < 256; ++byte)
        for (int bit = 0; bit < 8; ++bit) spread[byte] |= uint64_t(byte >> bit & 1) << 8 * bit;
    return spread;
}();

// One binary number a lane: planes[p] holds bit p of them all.
struct alignas(sizeof(Bits)) Tally {
    static constexpr int PLANES = 16;
    static_assert(MAX_PIECE_WINDOWS * MAX_PIECE_WINDOWS <= 1 << PLANES);
    // One more, for the lane in which every pair of windows counts.
    Bits planes[PLANES + 1];

    // Harley and Seal's carry-save adders: add 2^Depth vectors, and give the carry out of them.
    template <int Depth>
    SKCLI_SCAN_TARGET static SKCLI_INLINE Bits carry_of(Bits* low, const Bits* a, const Bits* b) {
        if constexpr (Depth == 0) {
            return *a & *b;
        } else {
            constexpr int half = 1 << (Depth - 1);
            const Bits first = carry_of<Depth - 1>(low, a, b);
            const Bits second = carry_of<Depth - 1>(low, a + half, b + half);
            const Bits odd = first ^ second, carry = (first & second) | (odd & low[Depth - 1]);
            low[Depth - 1] ^= odd;
            return carry;
        }
    }

    // Count a[i] & b[i] for a whole batch.
    SKCLI_SCAN_TARGET __attribute__((noinline)) void add(const Bits* a, const Bits* b) {
        Bits low[BATCH_PLANES];
        for (int p = 0; p < BATCH_PLANES; ++p) low[p] = planes[p];
        Bits carry = carry_of<BATCH_PLANES>(low, a, b);
        for (int p = 0; p < BATCH_PLANES; ++p) planes[p] = low[p];
        for (int p = BATCH_PLANES; p <= PLANES; ++p) {
            const Bits before = planes[p];
            planes[p] = before ^ carry;
            carry &= before;
        }
    }

    // Write out each lane's number, and start again from zero.
    SKCLI_SCAN_TARGET void drain(int32_t* counts) {
        for (int lane = 0; lane < LANES; lane += 8) {
            uint64_t bytes[3] = {};
            for (int p = 0; p <= PLANES; ++p)
                bytes[p / 8] |= SPREAD[planes[p][lane / 64] >> lane % 64 & 255] << p % 8;
            for (int i = 0; i < 8; ++i)
                counts[lane + i] = (bytes[0] >> 8 * i & 255) | (bytes[1] >> 8 * i & 255) << 8 |
                                   (bytes[2] >> 8 * i & 255) << 16;
        }
        for (Bits& plane : planes) plane = Bits{};
    }
};
