// Numbers that are never negative, with the precision of a double and no limit on their range.
#pragma once

#include <cmath>
#include <cstdint>

// mantissa × 2^(256 × place), with the mantissa in [1, 2^256) or zero. Such coarse places are
// mostly equal, so most sums are plain additions.
struct Wide {
    static constexpr double BASE = 0x1p256, INVERSE = 0x1p-256;
    static constexpr int64_t PLACE_OF_ZERO = -(int64_t(1) << 50);

    double mantissa = 0;
    int64_t place = PLACE_OF_ZERO;

    // value × 2^exponent
    static Wide of(double value, int64_t exponent = 0) {
        if (value == 0) return {};
        int own;
        double fraction = 2 * std::frexp(value, &own);
        exponent += own - 1;
        int64_t rest = exponent & 255;
        return {std::ldexp(fraction, int(rest)), (exponent - rest) / 256};
    }

    // As frexp: a fraction in [0.5, 1) or zero, and a power of two.
    void split(double& fraction, int64_t& exponent) const {
        int own;
        fraction = std::frexp(mantissa, &own);
        exponent = mantissa == 0 ? 0 : 256 * place + own;
    }

    // The nearest double to this × 2^exponent.
    double scaled(int64_t exponent) const {
        exponent += 256 * place;
        return exponent < -2000 ? 0 : std::ldexp(mantissa, exponent > 2000 ? 2000 : int(exponent));
    }

    Wide carried() const { return mantissa < BASE ? *this : Wide{mantissa * INVERSE, place + 1}; }

    friend Wide operator+(const Wide& a, const Wide& b) {
        return b.mantissa == 0 ? a : sum(a, b);
    }

    // Not inlined: the unrolled loops would take several times as long to compile.
    __attribute__((noinline)) static Wide sum(Wide a, Wide b) {
        if (a.place == b.place) return Wide{a.mantissa + b.mantissa, a.place}.carried();
        const Wide &high = a.place > b.place ? a : b, &low = a.place > b.place ? b : a;
        if (high.place > low.place + 1) return high;
        return Wide{high.mantissa + low.mantissa * INVERSE, high.place}.carried();
    }

    friend Wide operator*(const Wide& a, const Wide& b) {
        if (a.mantissa == 0 || b.mantissa == 0) return {};
        return Wide{a.mantissa * b.mantissa, a.place + b.place}.carried();
    }
};

// For loops that are written once for doubles and for Wide numbers.
inline Wide widened(double value, int64_t exponent = 0) { return Wide::of(value, exponent); }
inline Wide widened(const Wide& value, int64_t = 0) { return value; }

template <class Number>
inline Number as_number(double value) { return value; }
template <>
inline Wide as_number<Wide>(double value) { return Wide::of(value); }
