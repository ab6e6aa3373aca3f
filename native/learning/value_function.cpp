#include "value_function.hpp"

#include <algorithm>

namespace hcp {

double bound_input(const Kernel& kernel, const Word* state, Key estimate) {
  if (kernel.takes_largest || estimate == kHopeless || estimate == kUnbounded) return 0;
  return kernel.cost(estimate) - kernel.cost(state[kCost]);
}

std::int64_t values_to_come(const Kernel& kernel, const Inputs& inputs, const Weights& weights,
                            const Word* parent, const Children& children, const Key* estimates,
                            double* values) {
  const double* of_inputs = weights.of_inputs.data();
  double value = weights.constant;
  std::int64_t terms = 0;
  const auto add = [&](int input, double change) {
    value += of_inputs[input] * change;
    ++terms;
  };
  inputs.for_each_change(inputs.blank(), parent, add);
  const double of_parent = value;
  for (int child = 0; child < children.count; ++child) {
    const Word* state = children.state(child);
    value = of_parent;
    add(Inputs::kBoundInput, bound_input(kernel, state, estimates[child]));
    inputs.for_each_change(parent, state, add);
    values[child] = kernel.is_final(state) ? 0 : value;
  }
  return 2 * terms + kernel.words * children.count;
}

ValueFunction::ValueFunction(const Kernel& kernel, std::shared_ptr<const Inputs> inputs, int count)
    : inputs_(std::move(inputs)), stages_(kernel.stages) {
  Weights plain{std::vector<double>(inputs_->size())};
  plain.of_inputs[Inputs::kBoundInput] = 1;
  bands.assign(count, plain);
}

std::int64_t ValueFunction::merits(const Kernel& kernel, const Word* parent,
                                   const Children& children, const Key* estimates,
                                   double* merits) const {
  const Weights& weights = bands[band_of(parent[kStage] + 1)];
  const std::int64_t work =
      values_to_come(kernel, *inputs_, weights, parent, children, estimates, merits);
  for (int child = 0; child < children.count; ++child) {
    double& merit = merits[child];
    if (kernel.takes_largest) {
      // Paths often share their peak so far, and then what is to come still tells them apart.
      merit = std::max(kernel.cost(estimates[child]), merit) + merit / 64;
    } else {
      merit += kernel.cost(children.state(child)[kCost]);
    }
    if (!std::isfinite(merit) || estimates[child] == kHopeless) merit = 1e300;
  }
  return work;
}

}  // namespace hcp
