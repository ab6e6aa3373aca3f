#include "shared_memo.hpp"

#include <algorithm>

namespace hcp {

SharedMemo::SharedMemo(const Kernel& kernel, std::size_t bytes, int threads)
    : dominance_(kernel), threads_(threads), words_(kernel.words), outboxes_(threads_ * threads_) {
  // A slice's new entries take this much, and up to twice that again in the outboxes.
  const std::size_t share = bytes / threads_, recent = threads > 1 ? share / 16 : 0;
  for (int thread = 0; thread < threads; ++thread) {
    shards_.emplace_back(kernel, share - 3 * recent);
    recent_.emplace_back(kernel, recent);
  }
}

Coverage SharedMemo::coverage(int thread, const Word* state) {
  const std::uint32_t hash = dominance_.hash(state);
  const Coverage known = shards_[owner(hash)].coverage(state, hash);
  if (threads_ == 1 || known == kWhole) return known;
  return std::max(known, recent_[thread].coverage(state, hash));
}

void SharedMemo::remember(int thread, const Word* state, Coverage coverage) {
  const std::uint32_t hash = dominance_.hash(state);
  if (threads_ == 1) return shards_[0].remember(state, hash, coverage);
  if (recent_[thread].is_full()) return;
  recent_[thread].remember(state, hash, coverage);
  std::vector<Word>& outbox = outboxes_[thread * threads_ + owner(hash)].words;
  outbox.insert(outbox.end(), {hash, coverage});
  outbox.insert(outbox.end(), state, state + words_);
}

void SharedMemo::absorb(int thread) {
  recent_[thread].clear();
  for (std::size_t sender = 0; sender < threads_; ++sender) {
    std::vector<Word>& outbox = outboxes_[sender * threads_ + thread].words;
    for (std::size_t at = 0; at < outbox.size(); at += kState + words_) {
      shards_[thread].remember(&outbox[at + kState], outbox[at + kHash], outbox[at + kCoverage]);
    }
    outbox.clear();
  }
}

bool SharedMemo::is_full() const { return std::ranges::any_of(shards_, &Memo::is_full); }

}  // namespace hcp
