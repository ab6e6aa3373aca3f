#include "worker.hpp"

#include "tree/space.hpp"

namespace hcp {

Worker::Worker(int thread, std::shared_ptr<Kernel> model, std::shared_ptr<Guide> guide,
               const std::vector<Constraint>& constraints)
    : thread(thread),
      kernel(std::move(model)),
      guide(std::move(guide)),
      is_constrained_(!constraints.empty()),
      root_(std::make_unique<DecisionSpace>(*kernel, constraints)) {
  if (root_->status() == Gecode::SS_FAILED) root_.reset();
}

Worker::~Worker() = default;

const Key* Worker::estimates() {
  if (kernel->prunes_by_bound()) return children.bounds.data();
  estimates_.resize(children.count);
  kernel->estimate(children.state(0), children.count, estimates_.data());
  return estimates_.data();
}

std::unique_ptr<DecisionSpace> Worker::root() const {
  return std::unique_ptr<DecisionSpace>(root_ ? static_cast<DecisionSpace*>(root_->clone())
                                              : nullptr);
}

bool Worker::admits(std::span<const std::int32_t> actions) {
  if (!root_ || !is_constrained_) return root_ != nullptr;
  work += 2000 + 150 * kernel->stages;
  return root()->admits(actions, kernel->actions);
}

}  // namespace hcp
