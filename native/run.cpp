#include "run.hpp"

#include "space.hpp"

namespace hcp {

Run::Run(std::shared_ptr<Kernel> model, std::shared_ptr<Guide> guide, const Settings& settings,
         const std::vector<Constraint>& constraints)
    : kernel(std::move(model)),
      guide(std::move(guide)),
      settings(settings),
      root_(std::make_unique<DecisionSpace>(*kernel, constraints)) {
  if (root_->status() == Gecode::SS_FAILED) {
    root_.reset();
    prove(kHopeless);
  } else if (kernel->stages == 0) {
    offer({});
    prove(kHopeless);
  }
}

Run::~Run() = default;

std::unique_ptr<DecisionSpace> Run::root() const {
  return std::unique_ptr<DecisionSpace>(root_ ? static_cast<DecisionSpace*>(root_->clone())
                                              : nullptr);
}

bool Run::offer(const std::vector<std::int32_t>& actions) {
  if (!root_ || actions.size() != std::size_t(kernel->stages)) return false;
  if (kernel->fails_without_stages) return false;
  std::vector<Word> state(kernel->words), child(kernel->words);
  kernel->initial(state.data());
  for (std::int32_t action : actions) {
    if (!kernel->step(state.data(), action, child.data())) return false;
    state.swap(child);
  }
  if (!root()->admits(actions)) return false;
  if (state[kCost] < best_ && !is_listing_) {
    best_ = state[kCost];
    best_actions_ = actions;
  }
  return true;
}

void Run::found(Key cost, const std::vector<std::int32_t>& actions) {
  if (cost >= best_) return;
  if (!is_listing_) best_ = cost;
  best_actions_ = actions;
  if (observer.improved) observer.improved();
}

void Run::stop(Reason why) {
  if (reason_ == Reason::kRunning) reason_ = why;
}

void Run::expand(const Word* state, Children& children) {
  kernel->expand(state, best_, children);
  ++nodes;
  work += 60 + 6 * children.tested + (30 + kernel->words) * children.count;
}

void Run::refine() {
  if (observer.refine && !is_over()) observer.refine();
}

}  // namespace hcp
