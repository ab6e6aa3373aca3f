#include "memo.hpp"

#include <algorithm>

namespace hcp {

Memo::Memo(const Kernel& kernel, std::size_t bytes)
    : dominance_(kernel),
      stride_(kState + kernel.words),
      capacity_(std::min<std::size_t>(bytes / (stride_ * sizeof(Word) + KeyTable::kBytesAKey),
                                      INT32_MAX)) {
  table_.reset(0);
}

void Memo::clear() { table_.reset(std::exchange(size_, 0)); }

KeyTable::Slot& Memo::find(const Word* state, std::uint32_t hash) {
  return table_.find(
      hash, [&](std::uint32_t index) { return dominance_.same_key(entry(index) + kState, state); });
}

Coverage Memo::coverage(const Word* state, std::uint32_t hash) {
  Coverage most = kNothing;
  std::uint32_t index = find(state, hash).first;
  while (index != KeyTable::kNone && most != kWhole) {
    const Word* known = entry(index);
    if (dominance_.no_worse(known + kState, state)) most = std::max(most, known[kCoverage]);
    index = known[kNext];
  }
  return most;
}

void Memo::remember(const Word* state, std::uint32_t hash, Coverage coverage) {
  KeyTable::Slot& slot = find(state, hash);
  Word* place = nullptr;
  for (std::uint32_t index = slot.first; index != KeyTable::kNone && !place;) {
    Word* known = entry(index);
    if (coverage >= known[kCoverage] && dominance_.no_worse(state, known + kState)) place = known;
    index = known[kNext];
  }
  if (!place) {
    if (is_full()) return;
    if (size_ == chunks_.size() * kChunk) chunks_.emplace_back(new Word[kChunk * stride_]);
    place = entry(size_);
    place[kNext] = slot.first;
    table_.put(slot, hash, size_++);
  }
  place[kCoverage] = coverage;
  std::copy_n(state, stride_ - kState, place + kState);
}

}  // namespace hcp
