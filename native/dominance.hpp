// When one state makes another needless, and a flat table to find the states to compare.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "kernel.hpp"

namespace hcp {

// A state's key is its stage and every field without a preference.
class Dominance {
 public:
  explicit Dominance(const Kernel& kernel) : words_(kernel.words) {
    for (const Field& field : kernel.fields) {
      if (field.prefer != 0) resources_.push_back(field);
    }
    first_key_ = kFirstField + static_cast<int>(resources_.size());
  }

  std::uint32_t hash(const Word* state) const {
    std::uint64_t mixed = state[kStage];
    for (int word = first_key_; word < words_; ++word) {
      mixed = (mixed ^ (mixed >> 29) ^ state[word]) * 0x9e3779b97f4a7c15;
    }
    return ((mixed ^ (mixed >> 32)) * 0xbf58476d1ce4e5b9) >> 32;
  }

  bool same_key(const Word* a, const Word* b) const {
    Word difference = a[kStage] ^ b[kStage];
    for (int word = first_key_; word < words_; ++word) difference |= a[word] ^ b[word];
    return difference == 0;
  }

  // For two states with the same key.
  bool no_worse(const Word* a, const Word* b) const {
    if (a[kCost] > b[kCost]) return false;
    for (std::size_t i = 0; i < resources_.size(); ++i) {
      if (usage(a, i) > usage(b, i)) return false;
    }
    return true;
  }

  // Orders states with equal bounds: by their first resource, or else nearest to the end first.
  Key tie_break(const Word* state) const {
    return resources_.empty() ? -state[kCost] : usage(state, 0);
  }

 private:
  Key usage(const Word* state, std::size_t resource) const {
    const Field& field = resources_[resource];
    const Word word = state[kFirstField + resource];
    const Key key = field.kind == Field::Kind::kFloat ? key_of(std::bit_cast<double>(word)) : word;
    return field.prefer < 0 ? key : ~key;
  }

  int words_, first_key_;
  std::vector<Field> resources_;
};

// From a key to the first of the states that have it. The states lie elsewhere, by index.
class KeyTable {
 public:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t first = kNone;
  };

  void reset(std::size_t expected) {
    slots_.assign(std::bit_ceil(2 * expected + 16), Slot{});
    used_ = 0;
  }

  // The key's slot, or else the empty one where it belongs.
  template <class HasKey>
  Slot& find(std::uint32_t hash, HasKey has_key) {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
      Slot& slot = slots_[at];
      if (slot.first == kNone || (slot.hash == hash && has_key(slot.first))) return slot;
    }
  }

  // This may move the slots.
  void put(Slot& slot, std::uint32_t hash, std::uint32_t first) {
    used_ += slot.first == kNone;
    slot = {hash, first};
    if (2 * used_ > slots_.size()) grow();
  }

  // The most that it takes for each key, while it grows.
  static constexpr std::size_t kBytesAKey = 6 * sizeof(Slot);

 private:
  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.first != kNone) find(slot.hash, [](std::uint32_t) { return false; }) = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

}  // namespace hcp
