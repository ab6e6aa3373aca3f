// The states of one stage of a beam: merged as they arrive, and trimmed to the width.
#pragma once

#include <cstdint>
#include <vector>

#include "../dominance.hpp"
#include "rows.hpp"

namespace hcp {

class Layer {
 public:
  struct Place {
    Key first, second;
    bool operator<(const Place& other) const {
      return first != other.first ? first < other.first : second < other.second;
    }
  };
  // The last places that were kept. What is behind both cannot get in.
  struct Reach {
    Place by_bound{kHopeless, kHopeless}, by_merit{kHopeless, kHopeless};
    double last_merit = INFINITY;

    bool surely_excludes(Key estimate, double merit) const {
      return (estimate > by_bound.first) & (merit > last_merit);
    }
    bool excludes(const Node& node) const {
      return !(Place{node.estimate, node.tie} < by_bound) && !(merit_place(node) < by_merit);
    }
  };
  static constexpr Key kNowhere = INT64_MIN;

  Layer(const Kernel& kernel, bool merges);
  static std::size_t bytes_a_place(const Kernel& kernel);

  // Of the `width` places, `guided` go by merit and the others by the bound.
  void open(std::size_t width, std::size_t guided, std::size_t expected);
  void add(const Rows& arrivals);
  // Moves at most the width to `survivors`, roughly the best first, and no dominated state.
  void close(Rows& survivors);

  void prefetch(std::uint32_t hash) const { table_.prefetch(hash); }
  bool dominates(const Word* state, std::uint32_t hash) const;

  Reach reach;
  Key dropped_bound = kHopeless;  // the least bound among the states that did not fit
  std::size_t dropped = 0, merged = 0;
  // Once closed: the places that the bound gave away, and those whose estimate and cost are the
  // last one's.
  std::size_t contested = 0, tied = 0;

 private:
  struct Entry {
    Place place;
    std::uint32_t row;
    bool operator<(const Entry& other) const { return place < other.place; }
  };

  static Place merit_place(const Node& node) { return {key_of(node.merit), node.estimate}; }
  void add(const Node& node, const Word* state);
  bool merge(const Node& node, const Word* state, KeyTable::Slot& slot);
  KeyTable::Slot& find(const Word* state, std::uint32_t hash);
  void sweep_long_chains();
  void sweep(std::uint32_t first);
  bool choose_survivors();
  void make_room();

  Dominance dominance_;
  const bool merges_;
  std::size_t width_ = 0, guided_ = 0;
  bool has_long_chains_ = false;
  KeyTable table_;
  Rows rows_;
  std::vector<Entry> entries_;
};

}  // namespace hcp
