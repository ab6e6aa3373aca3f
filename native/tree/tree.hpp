// One depth-first pass: which children it tries, in which order, and what it has left open.
#pragma once

#include <algorithm>
#include <exception>
#include <optional>
#include <vector>

#include "../random.hpp"
#include "../run.hpp"
#include "../sharing.hpp"
#include "memo.hpp"

namespace hcp {

class DecisionSpace;

struct Branch {
  std::int32_t action;
  std::int32_t discrepancies;  // its place in the guide's order
  Key bound;
  Key later_bound;  // the least among the branches after it
};

struct Pass {
  std::int64_t discrepancies = INT32_MAX;
  std::int64_t failures = INT64_MAX;
  bool samples = false;  // draw the order from the guide's softmax
  // It ends when the guide has learned something, so that its first decisions are made again.
  bool ends_with_news = false;
};

class Tree {
 public:
  Tree(Run& run, Sharing& sharing);

  // Searches with Gecode's engine, and gives the run the bound on whatever it left out.
  void search(const Pass& pass);

  // For the propagator. Expands the space's state, and returns its actions in ascending order.
  std::vector<int>& valid_actions(const DecisionSpace& space);
  // For the brancher, right after that. Only this touches the memo: engines replay commits.
  const std::vector<Branch>& branches(const DecisionSpace& space);
  // Moves the space's state along a branch. False where it can no longer beat the best.
  bool descend(DecisionSpace& space, const Branch& branch);
  bool must_stop(std::int64_t failures);

  // An exception must not unwind Gecode's engine, so it is kept until the engine has returned.
  template <class Step>
  bool guarded(Step step) noexcept {
    if (failure_) return false;
    try {
      return step();
    } catch (...) {
      failure_ = std::current_exception();
      return false;
    }
  }

  Run& run;

 private:
  // A node on the way from the root to the current one.
  struct Open {
    std::vector<Word> state;
    Coverage coverage;
    Key later_bound;                                // of the branches that are still to come
    Key cut_bound;                                  // of all that was left out below it
    bool is_discarded;                              // newer tables leave out a step on the way here
    std::optional<std::vector<std::int32_t>> kept;  // the actions that newer tables leave it

    bool keeps(std::int32_t action) const {
      return !is_discarded && (!kept || std::ranges::count(*kept, action) > 0);
    }
  };

  void apply_new_tables();
  bool is_discarded(int stage) const;
  void order_children(const DecisionSpace& space);
  void close_from(int stage);
  Coverage coverage_with(std::int64_t discrepancies) const;
  Key open_bound() const;

  Sharing& sharing_;
  Worker& worker_;
  std::optional<Memo> memo_;
  Random random_;
  Pass pass_;
  std::int64_t passes_ = 0;
  std::int64_t next_refinement_, last_news_ = 0;
  std::exception_ptr failure_;

  std::vector<Open> open_;
  int depth_ = 0, length_ = 0;  // of `open_` and of `path_`
  Key current_bound_ = kUnbounded;
  Key cut_bound_ = kHopeless;
  std::vector<std::int32_t> path_;

  Children children_;  // the worker's own are overwritten when others take their turns
  std::vector<int> actions_, order_;
  std::vector<Coverage> covered_;
  std::vector<float> scores_;
  std::vector<double> priorities_;
  std::vector<Branch> branches_;
  std::vector<Word> child_;
};

}  // namespace hcp
