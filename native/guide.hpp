// A guide orders a state's children. It never removes one, so it cannot make a proof wrong.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kernel.hpp"

namespace hcp {

// How a beam weighs what a guide thinks of a state against the guide's scores along the path.
struct Blend {
  double weight = 0;   // of a usual step's cost, against the logarithm of a probability
  double renewal = 0;  // the share of a path's merit that each state's value replaces
  double share = 0.5;  // of the places, where the bound has the others
};

// The total cost that a guide expects through a state, but for a constant at each stage.
struct Outlook {
  double total = 0;
  double step = 1;  // the cost of a usual step
};

class Guide {
 public:
  virtual ~Guide() = default;
  // A score for each of two or more children, higher being better. Runs without the GIL.
  virtual void score(const Word* state, const Children& children, float* scores) = 0;
  // Only where `has_values`. It also scores the children, of which there are one or more.
  virtual Outlook appraise(const Word*, const Children&, float*) { return {}; }
  virtual bool has_values() const { return false; }
  virtual Blend blend() const { return {}; }
  // The same guide for another thread, whose kernel this is.
  virtual std::shared_ptr<Guide> fork(std::shared_ptr<Kernel> kernel, int thread) = 0;
  // Trees meet the same states on every thread. `first` is the guide that this was forked from.
  virtual void share_cache_of(Guide& /*first*/) {}
  virtual std::int64_t work_a_child() const { return 20; }

  std::int64_t cache_hits = 0;
  std::int64_t cache_lookups = 0;
};

// Scores each child by minus its rank. Ties go to the lower action.
class RankingGuide : public Guide {
 public:
  void score(const Word* state, const Children& children, float* scores) final;

 private:
  // Higher is better.
  virtual void judge(const Word* state, const Children& children, Key* merits) = 0;

  std::vector<Key> merits_;
  std::vector<int> order_;
};

std::shared_ptr<Guide> rule_guide(std::shared_ptr<Kernel> kernel);
std::shared_ptr<Guide> bound_guide(std::shared_ptr<Kernel> kernel);
std::shared_ptr<Guide> random_guide(std::uint64_t seed);

}  // namespace hcp
