// SplitMix64 (Steele, Lea and Flood 2014): the same draws with every standard library.
#pragma once

#include <cstdint>

namespace hcp {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  // One of a seed's many unrelated sequences.
  static Random stream(std::uint64_t seed, std::uint64_t number) {
    return Random(Random(Random(seed).next() + number).next());
  }

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  // From 0 to `count` - 1.
  int below(int count) { return static_cast<int>(((next() >> 32) * count) >> 32); }

  // Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

 private:
  std::uint64_t state_;
};

}  // namespace hcp
