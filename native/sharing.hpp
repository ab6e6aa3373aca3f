// How a complete search shares its work with learning and local search, which only find solutions.
// Work is counted and not timed, so a seed gives the same run every time.
#pragma once

#include <deque>
#include <optional>

#include "learning/learner.hpp"
#include "local/annealer.hpp"
#include "local/windows.hpp"

namespace hcp {

enum class Mix {
  kSearchOnly,  // with learning, if that is the guide
  kAuto,
  kLocal,  // the complete search is only the largest neighbourhood
};

class Sharing {
 public:
  // Beside a widening beam, the learner's own beams count as part of the search.
  Sharing(Run& run, Mix mix, bool has_beam);

  // The search calls this between two slices. The others then do the work that they are due.
  void take_turns() {
    if (run_.work() >= next_turn_) catch_up();
  }
  std::int64_t work_to_next_turn() const { return next_turn_ - run_.work(); }
  // For a search of one pass, which would otherwise be over before anything is learned.
  void learn_first();
  // The search has run out of memory. The others go on to a limit, or while they gain.
  void go_on_alone();
  // What the search says of its prospects: about how much more work a proof would take.
  void expect_proof_after(double work) { work_to_proof_ = work; }
  // Learning helps only if it beats this cost, which a narrow beam has reached without it.
  void note_plain_beam(Key cost) {
    if (learner_) learner_->to_beat = {cost, cost == kHopeless ? INT32_MAX : 0};
  }

  std::size_t search_memory() const;
  const Learner* learner() const { return learner_ ? &*learner_ : nullptr; }

 private:
  void catch_up();
  void give_turns(double pace);
  double weight(Part part) const;
  double prospects() const;
  bool helpers_gain() const;
  bool has_gap() const;
  void note_rise();
  double freshness(std::int64_t last_gain) const;
  bool is_ready(Part part) const;
  void step(Part part);
  bool has_habits();
  template <class Searcher>
  void step_each(std::deque<Searcher>& searchers);

  Run& run_;
  const Mix mix_;
  const bool has_beam_;
  std::int64_t next_turn_, searched_ = 0;
  std::array<double, kParts> due_{};
  double work_to_proof_ = 0;
  std::optional<double> risen_to_;  // the bound after its last good rise
  std::int64_t last_rise_ = 0;

  PathProbability policy_;
  std::optional<Learner> learner_;
  Habits habits_;
  std::optional<Task> observing_;
  std::deque<Annealer> annealers_;  // by thread
  std::deque<Windows> windows_;
};

}  // namespace hcp
