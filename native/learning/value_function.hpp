// A linear estimate of the cost still to come from a state, with weights for each band of stages.
#pragma once

#include <memory>
#include <vector>

#include "../beam/ranking.hpp"
#include "inputs.hpp"

namespace hcp {

// One band's share of a value function.
struct Weights {
  std::vector<double> of_inputs;
  double constant = 0;
};

// What the bound says is still to come from a state, or 0 where it says nothing.
double bound_input(const Kernel& kernel, const Word* state, Key estimate);

// The estimate for each child, which is 0 for a final one. Returns the work that it took.
std::int64_t values_to_come(const Kernel& kernel, const Inputs& inputs, const Weights& weights,
                            const Word* parent, const Children& children, const Key* estimates,
                            double* values);

class ValueFunction final : public Ranking {
 public:
  // It starts as the model's bound, and so ranks as a plain beam does.
  ValueFunction(const Kernel& kernel, std::shared_ptr<const Inputs> inputs, int bands);

  int band_of(int stage) const { return std::int64_t{stage} * bands.size() / (stages_ + 1); }
  // The cost so far together with the estimate.
  std::int64_t merits(const Kernel& kernel, const Word* parent, const Children& children,
                      const Key* estimates, double* merits) const;
  void judge(Worker& worker, const Word* parent, double, const Key* estimates,
             double* out) override {
    worker.work += merits(*worker.kernel, parent, worker.children, estimates, out);
  }

  std::vector<Weights> bands;

 private:
  std::shared_ptr<const Inputs> inputs_;
  int stages_;
};

}  // namespace hcp
