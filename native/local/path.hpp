// A solution with the state at each stage, so that a changed copy is replayed only where it
// differs.
#pragma once

#include <cmath>
#include <vector>

#include "habits.hpp"

namespace hcp {

// What replay does where the changed list has an action that is not valid.
enum class Repair {
  kNone,
  kDefer,       // take a later action first
  kDrop,        // leave it out
  kSubstitute,  // take the cheapest action that the rest does not need
  kImprove,     // likewise, and also wherever an action is cheaper than the listed one
};

class Path {
 public:
  Path(Worker& worker, const Habits& habits);

  void reset(const Actions& solution);
  const Actions& actions() const { return actions_; }
  // Where the action's item is taken, or -1.
  int position(int action) const { return positions_[habits_.item(action)]; }
  double cost() const;
  double energy() const { return energies_[actions_.size()]; }

  // Replays `trial`, which differs from the path from `from` up to `to`, or to its end. Gives up
  // where it has fallen behind by more than `patience`. False unless it ends as a solution.
  bool replay(int from, int to, Repair repair, double patience);
  // After a replay, one of these two makes the trial and the path the same again.
  void accept();
  void reject();

  Actions trial;
  double rise = 0;  // in energy, which is the cost, or a smooth stand-in for the largest step
  double lag = 0;   // the most that the trial was behind on the way

 private:
  Word* row(std::vector<Word>& states, int stage) const { return &states[stage * words_]; }
  double energy_of(const Word* state) const;
  bool rejoins(int stage);
  bool mend(int stage, const Word* state, Repair repair);
  bool defer(int stage, const Word* state);
  bool substitute(int stage, const Word* state);
  void index_positions(int from, int to, bool present);

  Worker& worker_;
  Kernel& kernel_;
  const Habits& habits_;
  const std::size_t words_;
  Actions actions_;
  std::vector<int> positions_;
  std::vector<Word> states_, trial_states_, parent_;  // a state's cost is that of its last step
  std::vector<double> energies_;                      // up to each stage
  double peak_ = 0, spread_ = 1;
  int from_ = 0, to_ = 0, replayed_to_ = 0;
};

}  // namespace hcp
