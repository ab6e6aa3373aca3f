// What all searches share: the best solution, the proved bound, the limits and the listener.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "crew.hpp"
#include "tree/subproblem.hpp"
#include "worker.hpp"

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
  bool learns = false;  // a value function, fitted during the search, is the guide
  int threads = 1;
  bool improves = false;  // the model has a local search of its own
};

// Each may call back into the run, and may throw.
struct Listener {
  std::function<void()> improved, poll, refine, improve;
};

// Who did some work, or found a solution. The last stands for the model's own hooks and the user.
enum Part { kSearch, kLearning, kMoves, kNeighbourhoods, kOutside, kParts };

class Run {
 public:
  Run(std::shared_ptr<Kernel> kernel, std::shared_ptr<Guide> guide, const Settings& settings,
      const std::vector<Constraint>& constraints);

  // Replays a solution from outside. False unless it is valid and meets the side constraints.
  bool offer(const Actions& actions);
  // The same for one that a part of the search believes in, which is then reported.
  void propose(const Actions& actions);
  // For a solution whose cost is known, and that meets the side constraints.
  void found(Key cost, const Actions& actions);
  // No solution that beats the best costs less than this.
  void prove(Key bound) { floor_ = std::max(floor_, bound); }
  // From now on the search reports every solution that costs less than this, and keeps none.
  void list_below(Key cutoff) { is_listing_ = true, best_ = cutoff; }
  void stop(Reason why);

  // Whether the search must end. `open_bound` bounds all that it has yet to search.
  template <class Bound>
  bool is_over(Bound open_bound) {
    if (reason_ != Reason::kRunning || is_proved()) return true;
    const auto now = Clock::now();
    if (limits.poll_is_due(now)) {
      prove(open_bound());
      if (listener.poll) listener.poll();
    }
    stop(limits.reached(nodes(), now));
    if (reason_ != Reason::kRunning) prove(open_bound());
    hand_out_limits();
    return reason_ != Reason::kRunning || is_proved();
  }
  bool is_over() {
    return is_over([] { return kUnbounded; });
  }

  // Lets the model improve its tables, by as much work as the search has done.
  void refine();
  // The same for its solutions alone, where the tables must stay as they are.
  void improve();

  int threads() const { return static_cast<int>(workers_.size()); }
  Worker& worker(int thread = 0) { return *workers_[thread]; }
  // Runs `job(worker)` on every thread. A job may read the run, but not change it.
  void together(const std::function<void(Worker&)>& job);

  const Crew& crew() const { return crew_; }
  std::int64_t nodes() const;
  std::int64_t work() const;
  // Work and solutions are this part's until the next call.
  void turn_to(Part part);
  std::int64_t work_of(Part part) const;
  void count_hooks(std::int64_t work) { works_[kOutside] += work; }
  // The run's work when the part last improved the best solution.
  std::int64_t last_gain(Part part) const { return last_gains_[part]; }
  Part finder() const { return finder_; }

  Key best() const { return best_; }
  Key bound() const { return std::min(floor_, best_); }
  // The one test for "optimal" and "infeasible", however the search ended.
  bool is_proved() const { return floor_ >= best_; }
  Reason reason() const { return is_proved() ? Reason::kFinished : reason_; }
  const Actions& best_actions() const { return best_actions_; }

  const std::shared_ptr<Kernel> kernel;
  const Settings settings;
  Limits limits;
  Listener listener;
  Stake stake;
  bool memory_was_full = false;

 private:
  // The solution's cost, or kHopeless if it is none.
  Key replay(const Actions& actions);
  void keep(Key cost, const Actions& actions, Part finder);
  void hand_out_limits();

  std::vector<std::unique_ptr<Worker>> workers_;
  Crew crew_;
  bool is_listing_ = false;
  Key best_ = kHopeless;
  Key floor_ = kUnbounded;
  Actions best_actions_;
  Reason reason_ = Reason::kRunning;

  Part part_ = kSearch, finder_ = kOutside;
  std::int64_t turned_at_ = 0;
  std::array<std::int64_t, kParts> works_{}, last_gains_{};
};

}  // namespace hcp
