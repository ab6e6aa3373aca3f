// The paper's CP model of the portfolio problem: a Boolean an asset, and the objective as written.
#pragma once

#include <vector>

#include "search.hpp"

namespace hcp::baselines {

// A term of the objective: weight * the root of (offset + unit * the figures bought).
struct Term {
  int degree;
  double weight, unit, offset;
  std::vector<int> figures;
};

// Every sum of figures, and every floored root, must fit in an int.
struct PortfolioInstance {
  std::vector<int> price;
  int budget;
  std::vector<Term> terms;
  bool floored;
};

Outcome solve_portfolio(const PortfolioInstance& instance, const Limits& limits);

}  // namespace hcp::baselines
