#include "sweep.hpp"

#include <algorithm>
#include <cmath>

namespace hcp {
namespace {

constexpr double kPenalty = 4;

}  // namespace

Sweep::Sweep(Run& run, const Inputs& inputs)
    : run_(run),
      inputs_(inputs),
      ridge_(inputs.size(), inputs.quantities()),
      scratch_(run.threads()) {}

// A stage has far more inputs than states. So it is fitted towards a prior: its old weights, plus
// the change just made at the next stage.
Task Sweep::improve(ValueFunction& function, const std::vector<std::vector<Word>>& samples,
                    double step, bool copies) {
  copies_ = copies;
  const std::size_t words = run_.kernel->words, size = inputs_.size();
  std::vector<double> change(size);
  next_ = function.bands.back();
  Weights fitted;
  for (int stage = run_.kernel->stages - 1; stage > 0; --stage) {
    const std::vector<Word>& states = samples[stage];
    const std::size_t count = states.size() / words;
    targets_.resize(count);
    bounds_.resize(count);
    for (int thread = 0; thread < run_.threads(); ++thread) scratch_[thread].sample = thread;
    const auto has_more = [count](const Scratch& scratch) { return scratch.sample < count; };
    while (std::ranges::any_of(scratch_, has_more)) {
      run_.together([&](Worker& worker) {
        std::size_t& sample = scratch_[worker.thread].sample;
        for (; sample < count && !worker.must_pause(); sample += run_.threads()) {
          find_target(worker, &states[sample * words], sample);
        }
      });
      co_yield Pause{};
    }

    Weights& old = function.bands[function.band_of(stage)];
    fitted = old;
    for (std::size_t i = 0; i < size; ++i) fitted.of_inputs[i] += change[i];
    if (count > 0) {
      price_dead_ends();
      fit(states, fitted);
    }
    if (!std::isfinite(fitted.constant)) fitted = old;
    for (std::size_t i = 0; i < size; ++i) change[i] = fitted.of_inputs[i] - old.of_inputs[i];
    if (stage == 1 || function.band_of(stage - 1) != function.band_of(stage)) {
      for (std::size_t i = 0; i < size; ++i) old.of_inputs[i] += step * change[i];
      // The constant goes with the weights, so that the samples' mean value is the fitted one.
      old.constant = fitted.constant;
      const auto restore = [&](int input, double value) {
        old.constant += (1 - step) * change[input] * value;
      };
      if (count > 0) {
        inputs_.for_each_change(inputs_.blank(), &states[(count - 1) * words], restore);
        restore(Inputs::kBoundInput, bounds_.back());
      }
    }
    std::swap(next_, fitted);
    run_.worker().work += 2 * size;
  }
}

// With the cost so far taken out, a child's cost is that of its step.
void Sweep::find_target(Worker& worker, const Word* state, std::size_t sample) {
  Kernel& kernel = *worker.kernel;
  auto& [parent, values, scores, next_sample] = scratch_[worker.thread];
  parent.assign(state, state + kernel.words);
  parent[kCost] = kernel.no_cost();
  Key estimate = 0;
  kernel.estimate(parent.data(), 1, &estimate);
  bounds_[sample] = bound_input(kernel, parent.data(), estimate);

  worker.expand(parent.data(), kHopeless);
  const Children& children = worker.children;
  if (copies_ && children.count > 0) {
    scores.resize(children.count);
    targets_[sample] = worker.guide->appraise(parent.data(), children, scores.data()).total;
    worker.work += worker.guide->work_a_child() * children.count;
    return;
  }
  const Key* estimates = worker.estimates();
  values.resize(children.count);
  worker.work +=
      values_to_come(kernel, inputs_, next_, parent.data(), children, estimates, values.data());
  double least = INFINITY;
  for (int child = 0; child < children.count; ++child) {
    if (estimates[child] == kHopeless) continue;
    const Word* after = children.state(child);
    if (!kernel.takes_largest) {
      least = std::min(least, kernel.cost(after[kCost]) + values[child]);
    } else {
      const double peak = kernel.cost(estimates[child]);
      least = std::min(least, kernel.is_final(after) ? peak : std::max(peak, values[child]));
    }
  }
  targets_[sample] = least;
}

// A dead end is worse than the stage's other states by three standard deviations.
void Sweep::price_dead_ends() {
  double count = 0, mean = 0, squares = 0;
  for (const double target : targets_) {
    if (!std::isfinite(target)) continue;
    const double offset = target - mean;
    mean += offset / ++count;
    squares += offset * (target - mean);
  }
  if (squares > 0) usual_step_ = std::sqrt(squares / count);
  const auto is_dead = [](double target) { return !std::isfinite(target); };
  std::ranges::replace_if(targets_, is_dead, mean + 3 * usual_step_);
}

// Rows are differences from the last sample, which is the beam's best and so like most others.
void Sweep::fit(const std::vector<Word>& states, Weights& weights) {
  const std::size_t words = run_.kernel->words, count = targets_.size();
  const Word* reference = &states[(count - 1) * words];
  ridge_.clear();
  for (std::size_t sample = 0; sample < count; ++sample) {
    double expected = 0;
    const auto add = [&](int input, double change) {
      ridge_.add(input, change);
      expected += weights.of_inputs[input] * change;
    };
    if (bounds_[sample] != bounds_.back()) {
      add(Inputs::kBoundInput, bounds_[sample] - bounds_.back());
    }
    inputs_.for_each_change(reference, &states[sample * words], add);
    ridge_.end_row(targets_[sample] - expected);
  }
  weights.constant = ridge_.solve(kPenalty, weights.of_inputs, run_.worker().work);
  const auto take_out = [&](int input, double value) {
    weights.constant -= weights.of_inputs[input] * value;
  };
  inputs_.for_each_change(inputs_.blank(), reference, take_out);
  take_out(Inputs::kBoundInput, bounds_.back());
}

}  // namespace hcp
