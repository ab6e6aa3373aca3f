#include "brancher.hpp"

#include <gecode/int.hh>

#include "space.hpp"
#include "tree.hpp"

namespace hcp {
namespace {

using namespace Gecode;
using OnProgress = UnaryPropagator<Int::IntView, Int::PC_INT_BND>;

// Removes the invalid actions from the next decision. One propagator serves all stages, because
// Gecode keeps a record of each one that is ever posted.
class ValidActions : public OnProgress {
 public:
  ValidActions(DecisionSpace& home, Tree& tree) : OnProgress(home, home.progress), tree_(tree) {}
  ValidActions(Space& home, ValidActions& other) : OnProgress(home, other), tree_(other.tree_) {}
  Propagator* copy(Space& home) override { return new (home) ValidActions(home, *this); }

  // Last, so that a side constraint that fails saves the expansion.
  PropCost cost(const Space&, const ModEventDelta&) const override {
    return PropCost::crazy(PropCost::HI, 100);
  }

  ExecStatus propagate(Space& home, const ModEventDelta&) override {
    auto& space = static_cast<DecisionSpace&>(home);
    if (space.stage() == tree_.kernel.stages) return ES_FIX;
    return tree_.guarded([&] { return restrict(space); }) ? ES_FIX : ES_FAILED;
  }

  std::size_t dispose(Space& home) override {
    OnProgress::dispose(home);
    return sizeof(*this);
  }

 private:
  bool restrict(DecisionSpace& space) {
    std::vector<int>& actions = tree_.valid_actions(space);
    if (actions.empty()) return false;
    space.open_decision(tree_.kernel.actions);
    Iter::Values::Array values(actions.data(), static_cast<int>(actions.size()));
    return !me_failed(Int::IntView(space.decision).inter_v(space, values, false));
  }

  Tree& tree_;
};

// The tree keeps the branches of each open node. One without any gets one alternative, which fails.
class Branches : public Choice {
 public:
  Branches(const Brancher& brancher, int count)
      : Choice(brancher, std::max(count, 1)), count(count) {}

  const int count;
};

class InStageOrder : public Brancher {
 public:
  InStageOrder(Home home, Tree& tree) : Brancher(home), tree_(tree) {}
  InStageOrder(Space& home, InStageOrder& other) : Brancher(home, other), tree_(other.tree_) {}
  Actor* copy(Space& home) override { return new (home) InStageOrder(home, *this); }

  bool status(const Space& home) const override {
    return static_cast<const DecisionSpace&>(home).stage() < tree_.kernel.stages;
  }

  const Choice* choice(Space& home) override {
    int count = 0;
    tree_.guarded([&] { return count = tree_.count_branches(static_cast<DecisionSpace&>(home)); });
    return new Branches(*this, count);
  }

  const Choice* choice(const Space&, Archive&) override {
    throw Exception("InStageOrder", "choices do not travel between processes");
  }

  ExecStatus commit(Space& home, const Choice& choice, unsigned alternative) override {
    auto& space = static_cast<DecisionSpace&>(home);
    if (static_cast<const Branches&>(choice).count == 0) return ES_FAILED;
    std::optional<int> action;
    tree_.guarded([&] { return (action = tree_.descend(space, alternative)).has_value(); });
    if (!action) return ES_FAILED;
    GECODE_ME_CHECK(Int::IntView(space.decision).eq(home, *action));
    GECODE_ME_CHECK(Int::IntView(space.progress).gq(home, space.stage()));
    return ES_OK;
  }

  std::size_t dispose(Space& home) override {
    Brancher::dispose(home);
    return sizeof(*this);
  }

 private:
  Tree& tree_;
};

}  // namespace

void post_model(DecisionSpace& space, Tree& tree) {
  new (space) ValidActions(space, tree);
  new (space) InStageOrder(space, tree);
}

}  // namespace hcp
