#include "episodes.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

namespace hcp {
namespace {

// What an episode's rewards have added up to. The first step brings the initial reward.
double paid(const Kernel& kernel, const Word* state) {
  return state[kStage] ? kernel.cost(state[kCost]) : 0;
}

// From an estimate of the largest step to come, how much the peak has yet to rise.
double rise_to_come(const Kernel& kernel, const Word* state, double estimate) {
  double peak = kernel.sign * estimate;
  if (state[kCost] != kernel.no_cost()) peak = std::max(peak, kernel.cost(state[kCost]));
  return kernel.sign * (peak - paid(kernel, state));
}

}  // namespace

Episodes::Episodes(std::vector<Observer> observers, std::vector<std::shared_ptr<Kernel>> estimators,
                   int dives)
    : count(observers.size() * std::max(dives, 0)),
      observers_(std::move(observers)),
      estimators_(std::move(estimators)),
      dives_(dives) {
  if (count == 0) throw std::invalid_argument("there must be at least one episode");
  if (!estimators_.empty() && estimators_.size() != observers_.size()) {
    throw std::invalid_argument("each instance needs an estimator");
  }
  width = observers_[0].width();
  summary_width = observers_[0].summary().size();
  for (const Observer& observer : observers_) {
    if (std::size_t(observer.width()) != width || observer.summary().size() != summary_width) {
      throw std::invalid_argument("features differ");
    }
    actions = std::max<std::size_t>(actions, observer.kernel().actions);
    words = std::max<std::size_t>(words, observer.kernel().words);
  }
  states.resize(count * words);
  masks.resize(count * actions);
  features.resize(count * actions * width);
  summaries.resize(count * summary_width);
  units.resize(count);
  feasible.resize(count);
  offered.resize(count);
  rewards.resize(count);
  estimates.resize(count);
  child_.resize(words);
  rows_.resize(actions * width);
}

void Episodes::reset() {
  for (std::size_t episode = 0; episode < count; ++episode) {
    running = episode / dives_;
    observers_[running].kernel().initial(&states[episode * words]);
    rewards[episode] = 0;
    if (View* view = observers_[running].view()) {
      units[episode] = view->unit(observers_[running].kernel());
    }
    look(episode);
  }
}

void Episodes::step(const std::int64_t* chosen) {
  for (std::size_t episode = 0; episode < count; ++episode) {
    const auto action = static_cast<std::size_t>(chosen[episode]);
    if (offered[episode] && (action >= actions || !masks[episode * actions + action])) {
      throw std::invalid_argument("action " + std::to_string(chosen[episode]) +
                                  " is not on offer in episode " + std::to_string(episode));
    }
  }
  for (std::size_t episode = 0; episode < count; ++episode) {
    rewards[episode] = 0;
    if (!offered[episode]) continue;
    running = episode / dives_;
    Kernel& kernel = observers_[running].kernel();
    Word* state = &states[episode * words];
    kernel.step(state, static_cast<int>(chosen[episode]), child_.data());
    rewards[episode] = paid(kernel, state) - kernel.cost(child_[kCost]);
    std::copy_n(child_.begin(), kernel.words, state);
    look(episode);
  }
}

void Episodes::look(std::size_t episode) {
  Observer& observer = observers_[running];
  const Word* state = &states[episode * words];
  withdraw_offer(episode);
  const bool is_final = observer.kernel().is_final(state);
  feasible[episode] = is_final && state[kCost] != kHopeless;
  estimates[episode] = 0;
  if (is_final) return;

  observer.kernel().expand(state, kHopeless, children_);
  // A view's values are learned for every state, since a beam compares them all.
  const bool is_observed = children_.count > (observer.view() ? 0 : 1);
  if (is_observed) {
    observer.observe(state, children_, rows_.data());
    std::ranges::copy(observer.summary(), summaries.begin() + episode * summary_width);
  }
  offered[episode] = children_.count;
  for (int child = 0; child < children_.count; ++child) {
    const std::size_t place = episode * actions + children_.actions[child];
    masks[place] = 1;
    if (!is_observed) break;
    std::copy_n(rows_.begin() + child * width, width, features.begin() + place * width);
  }
  if (observer.view() && children_.count > 0) {
    Kernel& kernel = observer.kernel();
    estimates[episode] = kernel.sign * (least_total(kernel, state) - paid(kernel, state));
  }
  if (estimators_.empty()) return;
  Kernel& estimator = *estimators_[running];
  running += observers_.size();
  const std::int32_t unread = 0;
  float estimate = 0;
  estimator.features(state, &unread, 1, &estimate);
  if (!std::isfinite(estimate)) {
    throw ModelFailure("features", "the estimate is not a finite number",
                       {state, state + estimator.words}, {unread});
  }
  estimates[episode] =
      estimator.takes_largest ? rise_to_come(estimator, state, estimate) : estimate;
}

void Episodes::withdraw_offer(std::size_t episode) {
  for (std::size_t place = episode * actions; offered[episode] > 0; ++place) {
    if (!masks[place]) continue;
    masks[place] = 0;
    std::fill_n(features.begin() + place * width, width, 0.0f);
    --offered[episode];
  }
}

}  // namespace hcp
