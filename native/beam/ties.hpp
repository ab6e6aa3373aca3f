// With an objective such as a number of bins, most states of a stage tie, and the tie-break is the
// search. No rule suits every model, so narrow passes try them all.
#pragma once

#include "../task.hpp"
#include "beam.hpp"

namespace hcp {

class TieTrials {
 public:
  // Both must outlast it. It uses the beam only between the owner's passes.
  TieTrials(Run& run, Beam& beam) : run_(run), beam_(beam) {}

  // Whether the beam's last pass, of this width, makes a trial worth its work.
  bool is_due(std::size_t width) const;
  // One pass for each rule. The run gets their solutions.
  Task hold(std::size_t width, const Word* root);

  TieBreak winner() const { return winner_; }
  // The best that a pass no wider than a scout has found.
  Key narrow_cost() const { return narrow_cost_; }

 private:
  Run& run_;
  Beam& beam_;
  TieBreak winner_ = TieBreak::kMostLeft;
  std::size_t last_width_ = 0;
  Key narrow_cost_ = kHopeless;
};

}  // namespace hcp
