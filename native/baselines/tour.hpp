// The paper's CP model of TSPTW: a circuit of successors, channelled to the stops in order.
#pragma once

#include <vector>

#include "search.hpp"

namespace hcp::baselines {

// Stop 0 is the depot, left at time 0. A cost plus a time must fit in an int.
struct TourInstance {
  std::vector<std::vector<int>> cost, travel;
  std::vector<int> open, close;
};

Outcome solve_tour(const TourInstance& instance, const Limits& limits);

}  // namespace hcp::baselines
