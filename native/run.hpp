// What all searches share: the best solution, the proved bound, the limits and the observer.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "constraints.hpp"
#include "guide.hpp"
#include "kernel.hpp"
#include "limits.hpp"

namespace hcp {

enum class Rank { kBound, kPolicy, kBoth };

struct Settings {
  bool merges = true;  // whether a state may be dropped for one that dominates it
  std::size_t memory = SIZE_MAX;
  std::uint64_t seed = 0;
  std::int64_t beam_width = 0;  // 0: double it until a pass drops nothing
  Rank beam_rank = Rank::kBound;
  std::int64_t max_discrepancies = INT32_MAX;
  std::int64_t max_restarts = INT64_MAX;
  std::int64_t luby_scale = 1;
  double temperature = 1;
};

// Each may call back into the run, and may throw.
struct Observer {
  std::function<void()> improved, poll, refine;
};

class DecisionSpace;

class Run {
 public:
  Run(std::shared_ptr<Kernel> kernel, std::shared_ptr<Guide> guide, const Settings& settings,
      const std::vector<Constraint>& constraints);
  ~Run();

  // Replays a solution from outside. False unless it is valid and meets the side constraints.
  bool offer(const std::vector<std::int32_t>& actions);
  // For the searches' own solutions.
  void found(Key cost, const std::vector<std::int32_t>& actions);
  // No solution that beats the best costs less than this.
  void prove(Key bound) { floor_ = std::max(floor_, bound); }
  // From now on the search reports every solution that costs less than this, and keeps none.
  void list_below(Key cutoff) { is_listing_ = true, best_ = cutoff; }
  void stop(Reason why);

  // Whether the search must end. `open_bound` bounds all that it has yet to search.
  template <class Bound>
  bool is_over(Bound open_bound) {
    if (reason_ != Reason::kRunning || is_proved()) return true;
    const auto now = Limits::Clock::now();
    if (limits.poll_is_due(now)) {
      prove(open_bound());
      if (observer.poll) observer.poll();
    }
    stop(limits.reached(nodes, now));
    if (reason_ != Reason::kRunning) prove(open_bound());
    return reason_ != Reason::kRunning || is_proved();
  }
  bool is_over() {
    return is_over([] { return kUnbounded; });
  }

  void expand(const Word* state, Children& children);
  // Lets the model improve its tables, by as much work as the search has done.
  void refine();

  Key best() const { return best_; }
  Key bound() const { return std::min(floor_, best_); }
  // The one test for "optimal" and "infeasible", however the search ended.
  bool is_proved() const { return floor_ >= best_; }
  Reason reason() const { return is_proved() ? Reason::kFinished : reason_; }
  const std::vector<std::int32_t>& best_actions() const { return best_actions_; }
  // A fresh space with the side constraints, or none if they cannot hold.
  std::unique_ptr<DecisionSpace> root() const;

  const std::shared_ptr<Kernel> kernel;
  const std::shared_ptr<Guide> guide;
  const Settings settings;
  Limits limits;
  Observer observer;
  std::int64_t nodes = 0;
  std::int64_t work = 0;  // counted, so that runs repeat; about 1 a nanosecond
  bool memory_was_full = false;

 private:
  std::unique_ptr<DecisionSpace> root_;
  bool is_listing_ = false;
  Key best_ = kHopeless;
  Key floor_ = kUnbounded;
  std::vector<std::int32_t> best_actions_;
  Reason reason_ = Reason::kRunning;
};

}  // namespace hcp
