// Many episodes stepped at once. The arrays have a row an episode, padded to the largest instance.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "observer.hpp"

namespace hcp {

class Episodes {
 public:
  // `dives` episodes on each observer's instance. `estimators` is empty, or has for each instance
  // a kernel whose one feature estimates the rewards to come.
  Episodes(std::vector<Observer> observers, std::vector<std::shared_ptr<Kernel>> estimators,
           int dives);

  void reset();
  // Throws std::invalid_argument, and changes nothing, if a running episode's action is masked.
  void step(const std::int64_t* chosen);

  std::size_t count, actions = 1, words = 0, width = 0, summary_width = 0;
  std::vector<Word> states;
  std::vector<std::int8_t> masks, feasible;
  std::vector<std::int32_t> offered;  // zero once an episode has ended
  std::vector<float> features, summaries;
  std::vector<double> rewards, estimates;
  std::vector<double> units;  // with a view, the cost that a value of 1 stands for
  // The kernel that ran last, for explaining a failure: the observers', then the estimators.
  std::size_t running = 0;

 private:
  void look(std::size_t episode);
  void withdraw_offer(std::size_t episode);

  std::vector<Observer> observers_;
  std::vector<std::shared_ptr<Kernel>> estimators_;
  int dives_;
  Children children_;
  std::vector<Word> child_;
  std::vector<float> rows_;
};

}  // namespace hcp
