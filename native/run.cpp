#include "run.hpp"

#include "tree/space.hpp"

namespace hcp {

Run::Run(std::shared_ptr<Kernel> model, std::shared_ptr<Guide> guide, const Settings& settings,
         const std::vector<Constraint>& constraints)
    : kernel(std::move(model)), settings(settings), crew_(settings.threads) {
  workers_.push_back(std::make_unique<Worker>(0, kernel, guide, constraints));
  for (int thread = 1; thread < settings.threads; ++thread) {
    auto own = std::make_shared<Kernel>(*kernel);
    workers_.push_back(
        std::make_unique<Worker>(thread, own, guide->fork(own, thread), constraints));
  }
  if (!worker().root()) {
    prove(kHopeless);
  } else if (kernel->stages == 0) {
    offer({});
    prove(kHopeless);
  }
}

Key Run::replay(const Actions& actions) {
  std::vector<Word> state(kernel->words), child(kernel->words);
  kernel->initial(state.data());
  for (std::int32_t action : actions) {
    if (!kernel->step(state.data(), action, child.data())) return kHopeless;
    state.swap(child);
  }
  return kernel->is_final(state.data()) && worker().admits(actions) ? state[kCost] : kHopeless;
}

bool Run::offer(const Actions& actions) {
  const Key cost = replay(actions);
  if (cost < best_ && !is_listing_) keep(cost, actions, kOutside);
  return cost != kHopeless;
}

void Run::propose(const Actions& actions) { found(replay(actions), actions); }

void Run::found(Key cost, const Actions& actions) {
  if (cost >= best_) return;
  keep(is_listing_ ? best_ : cost, actions, part_);
  if (listener.improved) listener.improved();
}

void Run::keep(Key cost, const Actions& actions, Part finder) {
  best_ = cost;
  best_actions_ = actions;
  finder_ = finder;
  last_gains_[finder] = work();
}

void Run::stop(Reason why) {
  if (reason_ == Reason::kRunning) reason_ = why;
}

void Run::refine() {
  if (listener.refine && !is_over()) listener.refine();
}

void Run::improve() {
  if (settings.improves && listener.improve && !is_over()) listener.improve();
}

void Run::together(const std::function<void(Worker&)>& job) {
  if (threads() == 1) return job(worker());
  for (const auto& each : workers_) {
    if (each->kernel->tables() != kernel->tables()) each->kernel->use_tables(kernel->tables());
  }
  crew_.together([&](int thread) { job(worker(thread)); });
}

void Run::hand_out_limits() {
  const std::int64_t left = std::min(limits.node_limit, INT64_MAX / 2) - nodes();
  for (const auto& each : workers_) {
    each->node_limit = each->nodes + (left + threads() - 1) / threads();
    each->timer.deadline = limits.deadline();
  }
}

std::int64_t Run::nodes() const {
  std::int64_t total = 0;
  for (const auto& each : workers_) total += each->nodes;
  return total;
}

std::int64_t Run::work() const {
  std::int64_t total = 0;
  for (const auto& each : workers_) total += each->work;
  return total;
}

void Run::turn_to(Part part) {
  works_[part_] = work_of(part_);
  turned_at_ = work();
  part_ = part;
}

std::int64_t Run::work_of(Part part) const {
  return works_[part] + (part == part_ ? work() - turned_at_ : 0);
}

}  // namespace hcp
