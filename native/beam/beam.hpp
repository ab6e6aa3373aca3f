// One pass of beam search, a slice at a time, on one thread or on all of a run's.
#pragma once

#include <deque>
#include <vector>

#include "../run.hpp"
#include "layer.hpp"
#include "ranking.hpp"

namespace hcp {

// What ranks two states with the same estimate and the same cost so far.
enum class TieBreak {
  kMostLeft,      // of the first resource
  kLeastLeft,     // a full bin is often better than an empty one
  kFirstActions,  // the fewest departures from the model's own order of actions
  kChance,
};
constexpr TieBreak kTieBreaks[] = {TieBreak::kMostLeft, TieBreak::kLeastLeft,
                                   TieBreak::kFirstActions, TieBreak::kChance};

struct Plan {
  std::size_t width = 1;
  Ranking* ranking = nullptr;
  double guided_share = 0;  // of the places, those that the ranking gives away
  int last_stage = INT32_MAX;
  const std::uint8_t* barred = nullptr;  // a flag an action
  TieBreak tie_break = TieBreak::kMostLeft;
  std::uint64_t seed = 0;  // for chance
};

class Beam {
 public:
  // With a worker, the beam keeps to that one's thread.
  explicit Beam(Run& run, Worker* only = nullptr);
  static std::size_t widest(const Kernel& kernel, std::size_t bytes);

  void start(const Word* state, const Plan& plan);
  bool is_open() const { return is_open_; }
  // Expands some states, leaving out what cannot beat `cutoff`. True if that completed a stage.
  bool advance(Key cutoff);

  // Every solution through the start that beats the cutoff and `finish_cost` costs at least this.
  Key bound() const { return bound_; }
  // How many halvings of its layers the pass needed to fit: 0 if it left nothing out.
  double overflow() const { return overflow_; }
  int stage() const { return stage_; }
  // Of the places that the bound gave away in this pass, the share that a tie-break decided.
  double tied_share() const { return tied_ / std::max(places_, 1.0); }
  double least_estimate() const;

  // The cheapest solution so far, from the start on.
  Key finish_cost() const { return finish_.cost; }
  Actions finish_actions() const { return actions_to(finish_.origin, finish_.depth); }

  // The states of the stage under way, for a beam on one thread. Some may be marked as gone.
  const Rows& states() const { return shards_[0].parents; }
  Actions actions_to(std::size_t row) const;

 private:
  struct Finish {
    Key cost = kHopeless;
    Origin origin{};
    std::size_t depth = 0;
  };
  // The states whose hash falls to one thread.
  struct alignas(64) Shard {
    Shard(Worker& worker, bool merges, int threads);

    Worker& worker;
    Rows parents;
    std::size_t expanded = 0, skipped = 0, generated = 0, dominated = 0, dropped = 0;
    Key dropped_bound = kHopeless, least_bound = kHopeless;
    Finish finish;
    std::vector<Rows> outboxes;  // by the shard that is to get them
    std::vector<double> merits;
    std::vector<std::uint32_t> hashes;
    std::deque<Origin> origins;
    std::vector<std::size_t> first_origin;  // by depth
    alignas(64) Layer next;
  };

  template <class Job>
  void on_each_shard(Job job);
  int owner(std::uint32_t hash) const { return (std::uint64_t{hash} * active_) >> 32; }
  void open_layer(Shard& shard);
  void expand_some(Shard& shard, Key cutoff);
  void expand(Shard& shard, std::size_t row, Key cutoff);
  void drop_dominated(Shard& shard);
  Key tie_break(const Node& parent, const Children& children, int child) const;
  void close_stage();
  Actions actions_to(Origin origin, std::size_t depth) const;

  Run& run_;
  const Kernel& kernel_;
  const Dominance dominance_;
  std::deque<Shard> shards_;
  Plan plan_;
  int active_ = 1;  // shards; a narrow pass is quicker on one
  int stage_ = 0;
  std::size_t depth_ = 0;
  bool is_open_ = false, probes_first_ = false;
  Key bound_ = kUnbounded, dropped_bound_ = kHopeless;
  double overflow_ = 0, tied_ = 0, places_ = 0;
  Finish finish_;
};

}  // namespace hcp
