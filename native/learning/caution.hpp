// An estimate is only good near the states that it was fitted on, and a wide beam seeks out its
// errors further off. A cautious pass adds a price for each step of distance from the best
// solution.
#pragma once

#include <vector>

#include "../beam/beam.hpp"
#include "../random.hpp"
#include "../task.hpp"
#include "value_function.hpp"

namespace hcp {

class Caution final : Ranking {
 public:
  Caution(Run& run, const Inputs& inputs, std::size_t bytes);

  // Makes the passes that are due after so much work of fitting, whose scouts last gained at
  // `fitting_gain`. The run gets their solutions. `function` must last until the task has ended.
  Task catch_up(const ValueFunction& function, std::int64_t fitting, std::int64_t fitting_gain);

 private:
  // A price of distance, with or without the estimate. Its beam widens while it fails.
  struct Arm {
    double price;  // in mean steps of the best solution
    bool estimates;
    std::size_t width = 8;
    double gains = 0, work = 0;
  };

  Task search(const ValueFunction& function);
  void anchor_at_best();
  void judge(Worker& worker, const Word* parent, double parent_merit, const Key* estimates,
             double* merits) override;

  Run& run_;
  const Inputs& inputs_;
  const Dominance dominance_;
  const std::size_t widest_;
  Beam beam_;
  Random random_;
  std::vector<Arm> arms_;
  std::vector<Word> anchors_;  // the best solution's states
  std::vector<double> units_;  // by word: how far a quantity's unit counts
  double mean_step_ = 1, price_ = 0, owed_ = 0;
  std::int64_t last_gain_ = 0;
  const ValueFunction* function_ = nullptr;
};

}  // namespace hcp
