#include "space.hpp"

#include <algorithm>

namespace hcp {

using namespace Gecode;

DecisionSpace::DecisionSpace(const Kernel& kernel, const std::vector<Constraint>& constraints)
    : words(kernel.words),
      state(alloc<Word>(words)),
      decision(*this, 0, 0),
      progress(*this, 0, kernel.stages + 1),
      decisions_(*this, constraints.empty() ? 0 : kernel.stages, 0,
                 kernel.ends_early ? kernel.actions : std::max(kernel.actions - 1, 0)) {
  std::fill_n(state, words, 0);
  post_constraints(*this, decisions_, constraints);
}

DecisionSpace::DecisionSpace(DecisionSpace& other)
    : Space(other),
      words(other.words),
      state(alloc<Word>(words)),
      bound(other.bound),
      discrepancies_left(other.discrepancies_left) {
  std::copy_n(other.state, words, state);
  decision.update(*this, other.decision);
  progress.update(*this, other.progress);
  decisions_.update(*this, other.decisions_);
}

void DecisionSpace::open_decision(int actions) {
  decision = decisions_.size() ? decisions_[stage()] : IntVar(*this, 0, actions - 1);
}

void DecisionSpace::end_at(int stage, int idle) {
  for (int i = stage; i < decisions_.size(); ++i) rel(*this, decisions_[i], IRT_EQ, idle);
}

bool DecisionSpace::admits(std::span<const std::int32_t> actions, int idle) {
  const int taken = std::min<int>(actions.size(), decisions_.size());
  for (int i = 0; i < taken; ++i) rel(*this, decisions_[i], IRT_EQ, actions[i]);
  end_at(taken, idle);
  return status() != SS_FAILED;
}

}  // namespace hcp
