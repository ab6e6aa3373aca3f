// The states whose subtrees a tree search has left behind.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "../dominance.hpp"

namespace hcp {

// How much of a subtree was searched. Only kWhole may take part in a proof.
using Coverage = std::int64_t;
inline constexpr Coverage kNothing = -1;
inline constexpr Coverage kWhole = kHopeless;

class alignas(64) Memo {
 public:
  Memo(const Kernel& kernel, std::size_t bytes);

  // The most that was searched below a state that is no worse than this one. It only reads.
  Coverage coverage(const Word* state, std::uint32_t hash);
  void remember(const Word* state, std::uint32_t hash, Coverage coverage);
  void clear();
  bool is_full() const { return size_ == capacity_; }

 private:
  enum { kNext, kCoverage, kState };  // the words of an entry
  static constexpr std::uint32_t kChunk = 256;

  Word* entry(std::uint32_t index) { return &chunks_[index / kChunk][index % kChunk * stride_]; }
  KeyTable::Slot& find(const Word* state, std::uint32_t hash);

  Dominance dominance_;
  KeyTable table_;
  std::vector<std::unique_ptr<Word[]>> chunks_;  // so that growing copies nothing
  std::size_t stride_;
  std::uint32_t size_ = 0, capacity_;
};

}  // namespace hcp
