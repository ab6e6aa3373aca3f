// A beam's states, each in one row with what the beam knows of it.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <utility>

#include "../kernel.hpp"

namespace hcp {

struct Origin {
  std::uint32_t parent;
  std::int32_t action;
};

struct Node {
  Key bound;     // kHopeless marks one that is gone
  Key estimate;  // what ranks it: the bound, or the next best thing where there is none
  Key tie;       // ranks equal estimates
  double merit;  // by a guide, lower being better
  Origin origin;
  std::uint32_t hash;
  std::uint32_t next;  // with the same key
};

// Each has a cache line to itself, since threads fill their own side by side.
class alignas(64) Rows {
 public:
  explicit Rows(std::size_t words) : words_(words), stride_(bytes_a_row(words)) {}
  Rows(Rows&& other) noexcept : Rows(other.words_) { swap(other); }
  ~Rows() { std::free(bytes_); }

  static std::size_t bytes_a_row(std::size_t words) { return sizeof(Node) + words * sizeof(Word); }

  std::size_t size() const { return size_; }
  Node& node(std::size_t row) const { return *reinterpret_cast<Node*>(bytes_ + row * stride_); }
  Word* state(std::size_t row) const { return reinterpret_cast<Word*>(&node(row) + 1); }

  void push(const Node& added, const Word* words) {
    if (size_ == capacity_) grow();
    put(size_++, added, words);
  }
  // For a node that is written field by field. Copying one that has just been written would wait
  // for all earlier writes, which are slow where another thread has read the rows.
  Node& append(const Word* words) {
    if (size_ == capacity_) grow();
    copy_state(words, words_, state(size_));
    return node(size_++);
  }
  void put(std::size_t row, const Node& added, const Word* words) {
    node(row) = added;
    copy_state(words, words_, state(row));
  }
  void cut_to(std::size_t size) { size_ = size; }
  void swap(Rows& other) noexcept {
    std::swap(bytes_, other.bytes_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  // Large blocks move without a copy, and their pages cost nothing until they are written.
  void grow() {
    const std::size_t capacity = capacity_ + capacity_ / 2 + 64;
    void* grown = std::realloc(bytes_, capacity * stride_);
    if (!grown) throw std::bad_alloc();
    bytes_ = static_cast<char*>(grown);
    capacity_ = capacity;
    prefer_huge_pages(bytes_, capacity * stride_);
  }

  static void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr std::uintptr_t kPage = 4096, kWorthIt = 8 << 20;
    const auto first = reinterpret_cast<std::uintptr_t>(start) & ~(kPage - 1);
    if (bytes >= kWorthIt) madvise(reinterpret_cast<void*>(first), bytes + kPage, MADV_HUGEPAGE);
#endif
  }

  const std::size_t words_, stride_;
  char* bytes_ = nullptr;
  std::size_t size_ = 0, capacity_ = 0;
};

}  // namespace hcp
