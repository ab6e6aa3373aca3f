// Gecode's own branch-and-bound, under limits, for the hand-written models.
#pragma once

#include <chrono>
#include <cstdint>
#include <gecode/search.hh>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace hcp::baselines {

struct Limits {
  std::optional<double> seconds;
  std::optional<std::uint64_t> nodes;
};

struct Outcome {
  std::optional<std::vector<int>> solution;
  std::vector<std::pair<double, double>> trace;  // seconds and objective
  std::uint64_t nodes = 0;
  bool complete = false;
};

// Its clock starts when it is made, so make it before the model.
class Stop : public Gecode::Search::Stop {
 public:
  explicit Stop(const Limits& limits) : limits_(limits) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  bool stop(const Gecode::Search::Statistics& done, const Gecode::Search::Options&) override {
    return (limits_.nodes && done.node >= *limits_.nodes) ||
           (limits_.seconds && seconds() >= *limits_.seconds);
  }

 private:
  using Clock = std::chrono::steady_clock;
  Limits limits_;
  Clock::time_point start_ = Clock::now();
};

// A model is a space with `constrain`, `solution` and `objective`.
template <class Model, class Instance>
Outcome optimise(const Instance& instance, const Limits& limits) {
  Stop stop(limits);
  Model root(instance);
  Gecode::Search::Options options;
  options.stop = &stop;
  Gecode::BAB<Model> engine(&root, options);
  Outcome outcome;
  while (const std::unique_ptr<Model> better{engine.next()}) {
    outcome.solution = better->solution();
    outcome.trace.emplace_back(stop.seconds(), better->objective());
  }
  outcome.nodes = engine.statistics().node;
  outcome.complete = !engine.stopped();
  return outcome;
}

}  // namespace hcp::baselines
