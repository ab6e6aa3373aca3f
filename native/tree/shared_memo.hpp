// One memo for all threads, without locks. A state's hash names the thread whose shard keeps it.
// During a slice the shards are only read, and a thread sees its own new entries but no other's.
#pragma once

#include <vector>

#include "memo.hpp"

namespace hcp {

class SharedMemo {
 public:
  SharedMemo(const Kernel& kernel, std::size_t bytes, int threads);

  Coverage coverage(int thread, const Word* state);
  void remember(int thread, const Word* state, Coverage coverage);
  // Between slices, on all of several threads at once: each takes the new entries of its shard.
  void absorb(int thread);
  bool is_full() const;

 private:
  enum { kHash, kCoverage, kState };  // the words of an entry on its way
  struct alignas(64) Outbox {
    std::vector<Word> words;
  };

  std::size_t owner(std::uint32_t hash) const { return (std::uint64_t{hash} * threads_) >> 32; }

  const Dominance dominance_;
  const std::size_t threads_, words_;
  std::vector<Memo> shards_, recent_;
  std::vector<Outbox> outboxes_;  // by sender, and then by owner
};

}  // namespace hcp
