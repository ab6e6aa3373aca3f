// One step of fitted value iteration: from the last stage back to the first, each stage's weights
// are fitted to the best that one action and the next stage's new weights promise.
#pragma once

#include <vector>

#include "../run.hpp"
#include "../task.hpp"
#include "ridge.hpp"
#include "value_function.hpp"

namespace hcp {

class Sweep {
 public:
  Sweep(Run& run, const Inputs& inputs);

  // Moves `function` the share `step` of the way to the fit. `samples` are by stage.
  // With `copies`, the targets are the values of the run's guide.
  Task improve(ValueFunction& function, const std::vector<std::vector<Word>>& samples, double step,
               bool copies = false);

 private:
  void find_target(Worker& worker, const Word* state, std::size_t sample);
  void price_dead_ends();
  void fit(const std::vector<Word>& states, Weights& weights);

  Run& run_;
  const Inputs& inputs_;
  Ridge ridge_;
  Weights next_;  // the new weights of the stage after this one
  std::vector<double> targets_, bounds_;
  double usual_step_ = 1;
  bool copies_ = false;
  struct alignas(64) Scratch {
    std::vector<Word> parent;
    std::vector<double> values;
    std::vector<float> scores;
    std::size_t sample = 0;
  };
  std::vector<Scratch> scratch_;  // by thread
};

}  // namespace hcp
