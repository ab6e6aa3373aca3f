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
      if (field.prefer == 0) continue;
      if (resources_.empty()) first_field_ = field.words;
      const Resource resource{field.kind == Field::Kind::kFloat, field.prefer < 0 ? 0 : ~Key{0}};
      resources_.insert(resources_.end(), field.words, resource);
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

  std::size_t resources() const { return resources_.size(); }
  Key first_usage(const Word* state) const { return resources_.empty() ? 0 : usage(state, 0); }

  // How much the state has used of its first field with a preference, all its entries together.
  double load(const Word* state) const {
    double total = 0;
    for (int i = 0; i < first_field_; ++i) {
      const Word word = state[kFirstField + i];
      total += resources_[i].is_float ? std::bit_cast<double>(word) : static_cast<double>(word);
    }
    return first_field_ > 0 && resources_[0].flip ? -total : total;
  }

 private:
  struct Resource {
    bool is_float;
    Key flip;  // all ones where more is better
  };

  Key usage(const Word* state, std::size_t index) const {
    const Word word = state[kFirstField + index];
    const Resource& resource = resources_[index];
    return (resource.is_float ? key_of(std::bit_cast<double>(word)) : word) ^ resource.flip;
  }

  int words_, first_key_, first_field_ = 0;
  std::vector<Resource> resources_;  // a word each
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

  void prefetch(std::uint32_t hash) const {
    __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  }
  // The state that a search for this hash would most likely end at.
  std::uint32_t guess(std::uint32_t hash) const {
    const Slot& slot = slots_[hash & (slots_.size() - 1)];
    return slot.hash == hash ? slot.first : kNone;
  }

  template <class Visit>
  void for_each_first(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.first != kNone) visit(slot.first);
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
