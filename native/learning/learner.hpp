// Learning on the instance: scouts and sweeps in turn, keeping the value function that did best.
#pragma once

#include <memory>

#include "scout.hpp"
#include "value_function.hpp"

namespace hcp {

class Learner {
 public:
  // `first` ranks the first scout, whose states the first fit starts from. It may be null.
  Learner(Run& run, std::size_t bytes, bool reports, Ranking* first);

  void step() { task_.resume(); }
  int sweeps() const { return sweeps_; }
  // Null until a sweep has ended. What it points to never changes.
  std::shared_ptr<ValueFunction> best() const { return best_; }
  // Whether a scout has done better with it than without.
  bool helps() const { return best_ && best_outcome_ < std::min(first_outcome_, to_beat); }
  // The run's work when a scout last did better than all before it.
  std::int64_t last_gain() const { return last_gain_; }

  Outcome to_beat;  // besides its own first scout
  bool makes_cautious_passes = false;

 private:
  Task learn(Ranking* first);

  Run& run_;
  const std::size_t bytes_;
  Scout scout_;
  std::shared_ptr<ValueFunction> best_;
  Outcome first_outcome_, best_outcome_;
  std::int64_t last_gain_ = 0;
  int sweeps_ = 0;
  Task task_;
};

// Orders children by the learner's best value function, and by the bound until there is one.
std::shared_ptr<Guide> learned_guide(std::shared_ptr<Kernel> kernel, const Learner& learner);

}  // namespace hcp
