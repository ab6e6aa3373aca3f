// One thread's depth-first search of a subproblem: which children it tries, in which order, and
// what it has left open.
#pragma once

#include <algorithm>
#include <exception>
#include <optional>
#include <vector>

#include "../random.hpp"
#include "../run.hpp"
#include "shared_memo.hpp"
#include "subproblem.hpp"

namespace hcp {

class DecisionSpace;

struct Pass {
  std::int64_t number = 0;
  std::int64_t discrepancies = INT32_MAX;
  std::int64_t failures = INT64_MAX;
  bool samples = false;  // draw the order from the guide's softmax
};

class alignas(64) Tree {
 public:
  struct Solution {
    Key cost;
    Actions actions;
  };

  // It only reads the run. `memo` may be null.
  Tree(const Run& run, Worker& worker, SharedMemo* memo);
  ~Tree();

  void start(const Pass& pass, Subproblem subproblem);
  bool is_open() const { return engine_ != nullptr; }
  // Visits a node, and more until a solution, a limit, or this much `effort`.
  void advance(std::int64_t until);
  void abandon();
  void apply_new_tables();

  std::int64_t effort() const { return worker.work + guide_work_; }
  std::int64_t failures() const { return failures_; }
  // Of all in its subproblem that it has left out, or has yet to search.
  Key bound() const;
  Key cut_bound() const;  // of what it has left out alone
  Subproblem subproblem() const { return {subproblem_.ranks, subproblem_.actions, bound()}; }

  // The first stage with branches that are still to come.
  std::optional<int> stage_to_split() const;
  // Gives those away. Its own subproblem narrows to the branch that it is in.
  void split(int stage, std::vector<Subproblem>& given);

  // For the propagator. Expands the space's state, and returns its actions in ascending order.
  std::vector<int>& valid_actions(const DecisionSpace& space);
  // For the brancher, right after that. Only this touches the memo: engines replay commits.
  int count_branches(const DecisionSpace& space);
  // Moves the space's state along a branch, and returns its action. None where that can no longer
  // beat the best, or was given away.
  std::optional<int> descend(DecisionSpace& space, std::size_t alternative);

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

  Worker& worker;
  Kernel& kernel;
  std::optional<Solution> found;  // for the run to take, before the tree goes on

 private:
  class Engine;
  struct Branch {
    std::int32_t action;
    std::int32_t rank;  // its place in the guide's order, and so its discrepancies
    Key bound;
    Key later_bound;  // the least among the branches after it
  };
  // A node on the way from the root to the current one.
  struct Open {
    std::vector<Word> state;
    std::vector<Branch> branches;
    std::size_t taken;  // of the branches
    Coverage coverage;
    Key later_bound;                                // of the branches that are still to come
    Key cut_bound;                                  // of all that was left out below it
    bool is_discarded;                              // newer tables leave out a step on the way here
    std::optional<std::vector<std::int32_t>> kept;  // the actions that newer tables leave it

    bool keeps(std::int32_t action) const {
      return !is_discarded && (!kept || std::ranges::count(*kept, action) > 0);
    }
  };

  int fixed() const { return static_cast<int>(subproblem_.actions.size()); }
  bool is_discarded(int stage) const;
  void order_children(const DecisionSpace& space);
  void close_from(int stage);
  Coverage coverage_with(std::int64_t discrepancies) const;

  const Run& run_;
  SharedMemo* const memo_;
  Random random_;
  Pass pass_;
  Subproblem subproblem_;
  std::unique_ptr<Engine> engine_;
  std::int64_t failures_ = 0, guide_work_ = 0;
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
  std::vector<Word> child_;
};

}  // namespace hcp
