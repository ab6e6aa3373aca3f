// A part of a depth-first pass that any thread, or any process, can search.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "../cost.hpp"

namespace hcp {

// All that lies below the first decisions. They sort in the order in which one thread meets them.
struct Subproblem {
  std::vector<std::int32_t> ranks;  // each decision's place in the guide's order
  std::vector<std::int32_t> actions;
  Key bound = kUnbounded;  // no solution in it that beats the best costs less

  auto operator<=>(const Subproblem&) const = default;
};

class Splitter;

// A run's part in a search that several processes share.
struct Stake {
  int index = 0, count = 1;      // of the restarts, it makes one in every `count`
  bool is_fed = false;           // its subproblems come from outside, through `splitter`
  Splitter* splitter = nullptr;  // while it searches, for the listener's polls
};

}  // namespace hcp
