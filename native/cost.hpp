// Costs as the searches see them: 64-bit keys, lower being better, that are only ever compared.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace hcp {

using Word = std::int64_t;
using Key = std::int64_t;

// Worse than any solution, and better than any: "no solution" and "no bound".
inline constexpr Key kHopeless = std::numeric_limits<Key>::max();
inline constexpr Key kUnbounded = -kHopeless;

// Keeps the order of doubles. Negating the number negates the key.
inline Key key_of(double number) {
  if (number == std::numeric_limits<double>::infinity()) return kHopeless;
  if (number == -std::numeric_limits<double>::infinity()) return kUnbounded;
  const Key bits = std::bit_cast<Key>(number);
  return bits < 0 ? -(bits & kHopeless) : bits;
}

inline double double_of(Key key) {
  if (key == kHopeless) return std::numeric_limits<double>::infinity();
  if (key == kUnbounded) return -std::numeric_limits<double>::infinity();
  return key < 0 ? -std::bit_cast<double>(-key) : std::bit_cast<double>(key);
}

// Whole rewards let a bound be rounded up, once its own rounding error is allowed for.
inline Key round_bound_up(double bound) {
  return static_cast<Key>(std::ceil(bound - 1e-9 * (1 + std::abs(bound))));
}

}  // namespace hcp
