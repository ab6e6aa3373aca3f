// The Gecode space: the model's state, and a decision variable a stage.
#pragma once

#include <gecode/int.hh>
#include <span>
#include <vector>

#include "../constraints.hpp"
#include "../kernel.hpp"

namespace hcp {

class DecisionSpace : public Gecode::Space {
 public:
  DecisionSpace(const Kernel& kernel, const std::vector<Constraint>& constraints);
  Gecode::Space* copy() override { return new DecisionSpace(*this); }

  int stage() const { return static_cast<int>(state[kStage]); }
  // Makes `decision` the variable of the state's stage.
  void open_decision(int actions);
  // A solution that ends early takes `idle`, which is no action, at the stages from here on.
  void end_at(int stage, int idle);
  // Whether these decisions meet the side constraints. Uses the space up.
  bool admits(std::span<const std::int32_t> actions, int idle);

  const int words;
  Word* const state;
  Key bound = kUnbounded;
  std::int64_t discrepancies_left = 0;
  Gecode::IntVar decision;
  // Its lower bound is the stage. Raising it wakes the model's propagator.
  Gecode::IntVar progress;

 private:
  DecisionSpace(DecisionSpace& other);

  // Only side constraints look at other stages. Without them each variable is made when its
  // stage comes, so that a clone costs the same at any size.
  Gecode::IntVarArray decisions_;
};

}  // namespace hcp
