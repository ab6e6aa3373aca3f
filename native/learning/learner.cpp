#include "learner.hpp"

#include <algorithm>

#include "caution.hpp"
#include "sweep.hpp"

namespace hcp {
namespace {

// Beyond this many stages, neighbours share their weights and their samples, so that memory and
// time grow with the stages no faster than a beam's.
constexpr int kMostBands = 160, kSamples = 72, kFewestSamples = 8;
// The share of the way to a fit that the weights move, and how it follows the scouts' success.
constexpr double kFirstStep = 0.5, kLeastStep = 0.02, kMostStep = 0.7, kBolder = 1.2, kWarier = 0.7;

int samples_a_stage(const Kernel& kernel, std::size_t bytes) {
  const std::size_t stages = kernel.stages + 1;
  const std::size_t affordable = bytes / 2 / (stages * kernel.words * sizeof(Word));
  const std::size_t wanted =
      std::clamp<int>(kSamples * kMostBands / stages, kFewestSamples, kSamples);
  return std::max<int>(std::min(wanted, affordable), 2);
}

int count_bands(const Kernel& kernel, const Inputs& inputs, std::size_t bytes) {
  constexpr std::size_t kCopies = 4;
  const std::size_t affordable = bytes / 4 / (kCopies * inputs.size() * sizeof(double));
  return std::clamp<std::size_t>(affordable, 1, std::min(kernel.stages + 1, kMostBands));
}

class LearnedGuide final : public RankingGuide {
 public:
  LearnedGuide(std::shared_ptr<Kernel> kernel, const Learner& learner)
      : kernel_(std::move(kernel)), learner_(learner) {}
  std::shared_ptr<Guide> fork(std::shared_ptr<Kernel> kernel, int) override {
    return learned_guide(std::move(kernel), learner_);
  }

 private:
  void judge(const Word* state, const Children& children, Key* merits) override {
    if (kernel_->prunes_by_bound()) {
      std::copy_n(children.bounds.begin(), children.count, merits);
    } else {
      kernel_->estimate(children.state(0), children.count, merits);
    }
    if (learner_.helps()) {
      values_.resize(children.count);
      learner_.best()->merits(*kernel_, state, children, merits, values_.data());
      std::ranges::transform(values_, merits, key_of);
    }
    for (int child = 0; child < children.count; ++child) merits[child] = -merits[child];
  }

  std::shared_ptr<Kernel> kernel_;
  const Learner& learner_;
  std::vector<double> values_;
};

}  // namespace

Learner::Learner(Run& run, std::size_t bytes, bool reports, Ranking* first)
    : run_(run),
      bytes_(bytes),
      scout_(run, samples_a_stage(*run.kernel, bytes), reports),
      task_(learn(first)) {}

Task Learner::learn(Ranking* first) {
  const Kernel& kernel = *run_.kernel;
  for (Task scouting = scout_.explore(first); scouting.resume();) co_yield Pause{};
  first_outcome_ = scout_.outcome;
  std::vector<Word> seen;
  for (const std::vector<Word>& states : scout_.samples) {
    const std::size_t some = std::min<std::size_t>(states.size(), 16 * kernel.words);
    seen.insert(seen.end(), states.begin(), states.begin() + some);
  }
  const auto inputs = std::make_shared<const Inputs>(kernel, seen);
  ValueFunction function(kernel, inputs, count_bands(kernel, *inputs, bytes_));
  Sweep sweep(run_, *inputs);

  // A policy's values are a better start than the bound. They add up steps, and know no largest.
  if (first && run_.worker().guide->has_values() && !kernel.takes_largest) {
    for (Task copying = sweep.improve(function, scout_.samples, 1, true); copying.resume();) {
      co_yield Pause{};
    }
  }
  Caution caution(run_, *inputs, bytes_ / 4);

  double step = kFirstStep;
  for (Outcome last = first_outcome_;; last = scout_.outcome) {
    const std::int64_t began = run_.work_of(kLearning);
    for (Task sweeping = sweep.improve(function, scout_.samples, step); sweeping.resume();) {
      co_yield Pause{};
    }
    for (Task scouting = scout_.explore(&function); scouting.resume();) co_yield Pause{};
    ++sweeps_;
    if (scout_.outcome < best_outcome_) last_gain_ = run_.work();
    if (scout_.outcome <= best_outcome_) {
      best_outcome_ = scout_.outcome;
      best_ = std::make_shared<ValueFunction>(function);
    }
    step = std::clamp(step * (scout_.outcome <= last ? kBolder : kWarier), kLeastStep, kMostStep);
    run_.worker().work += 1000;
    if (makes_cautious_passes) {
      const std::int64_t work = run_.work_of(kLearning) - began;
      for (Task passes = caution.catch_up(function, work, last_gain_); passes.resume();)
        co_yield Pause{};
    }
    co_yield Pause{};
  }
}

std::shared_ptr<Guide> learned_guide(std::shared_ptr<Kernel> kernel, const Learner& learner) {
  return std::make_shared<LearnedGuide>(std::move(kernel), learner);
}

}  // namespace hcp
