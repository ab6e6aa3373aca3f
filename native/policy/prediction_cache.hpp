// A bounded table from all that a network read to the scores that it gave.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace hcp {

// Two flat arrays without pointers, so that other processes can read them in place.
struct PredictionTable {
  const std::uint32_t* slots = nullptr;    // open addressing; each is 0 or a place in `entries`
  std::size_t slot_count = 0;              // zero or a power of two
  const std::uint32_t* entries = nullptr;  // a spare number, then each: two sizes, key, scores
  std::size_t entry_count = 0;
};

class PredictionCache {
 public:
  using Key = std::vector<std::uint32_t>;

  // `earlier` is only read, and must outlive the cache.
  PredictionCache(std::size_t bytes, PredictionTable earlier);

  bool enabled() const { return capacity_ > 0; }
  bool find(const Key& key, float* scores) const;
  // When full, it forgets its own entries: a search seldom returns to old states.
  void insert(const Key& key, const float* scores, int count);
  // Copies in the earlier table's entries while they fit, and returns the whole.
  PredictionTable merged();
  // Takes in other caches' entries, and returns up to `most` numbers of those that it has made
  // itself since the last trade. Both lie end to end, as in a table.
  std::vector<std::uint32_t> trade(std::span<const std::uint32_t> foreign, std::size_t most);

 private:
  PredictionTable own() const;
  bool append(const std::uint32_t* key, std::uint32_t key_size, const void* scores,
              std::uint32_t count);
  void index(std::size_t place);

  std::size_t capacity_;  // of entries_
  PredictionTable earlier_;
  std::vector<std::uint32_t> slots_, entries_{0};
  std::size_t stored_ = 0, traded_ = 1;  // the first place that no trade has seen
};

}  // namespace hcp
