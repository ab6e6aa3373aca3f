// The states of one stage of a beam: merged as they arrive, and trimmed to the width.
#pragma once

#include <cstdint>
#include <vector>

#include "dominance.hpp"
#include "run.hpp"

namespace hcp {

class Layer {
 public:
  struct Origin {
    std::uint32_t parent;
    std::int32_t action;
  };
  struct Node {
    Key bound;
    Key estimate;  // what ranks it: the bound, or the next best thing where there is none
    float log_probability;
    Origin origin;
    std::uint32_t next = KeyTable::kNone;  // with the same key
  };

  Layer(const Kernel& kernel, const Settings& settings, std::size_t width);
  static std::size_t bytes_a_place(const Kernel& kernel);

  void clear(std::size_t expected);
  void add(const Word* state, const Node& node);
  // Leaves at most the width, and no dominated state.
  void trim();

  std::size_t size() const { return nodes_.size(); }
  const Node& node(std::size_t index) const { return nodes_[index]; }
  const Word* state(std::size_t index) const { return &states_[index * words_]; }

  Key dropped_bound = kHopeless;  // the least bound among the states that did not fit

 private:
  struct Place {
    Key first, second;
    std::uint32_t index;
    auto operator<=>(const Place&) const = default;
  };

  Place by_bound(const Word* state, const Node& node, std::uint32_t index) const;
  static Place by_policy(const Node& node, std::uint32_t index);
  bool is_out_of_reach(const Word* state, const Node& node) const;
  bool merge(const Word* state, const Node& node, KeyTable::Slot& slot);
  KeyTable::Slot& find(const Word* state, std::uint32_t hash);
  void choose_survivors();
  void index_again();

  Dominance dominance_;
  std::size_t words_, width_, bound_places_;
  bool merges_;
  KeyTable table_;
  std::vector<Node> nodes_;  // a bound of kHopeless marks one that is gone
  std::vector<Word> states_;
  std::vector<Place> places_;
  // Once the layer has overflowed: the last places that were kept.
  bool has_overflowed_ = false;
  Place last_by_bound_{}, last_by_policy_{};
};

}  // namespace hcp
