#include "windows.hpp"

#include <algorithm>
#include <cmath>

namespace hcp {

Windows::Windows(Run& run, Worker& worker, const Habits& habits, std::size_t bytes)
    : run_(run),
      worker_(worker),
      habits_(habits),
      widest_(Beam::widest(*run.kernel, bytes)),
      beam_(run, &worker),
      random_(Random::stream(run.settings.seed, kParts * worker.thread + kNeighbourhoods)),
      states_((run.kernel->stages + 1) * std::size_t(run.kernel->words)),
      task_(search()) {
  const int stages = static_cast<int>(run.best_actions().size());
  for (int length = std::min(6, stages); arms_.empty() || length < stages;
       length += (length + 1) * 2 / 3) {
    arms_.push_back({length, false});
    arms_.push_back({length, true});
  }
}

void Windows::step(std::int64_t work) {
  found.clear();
  const std::int64_t until = worker_.work + work;
  while (found.empty() && worker_.work < until && !worker_.must_pause()) task_.resume();
}

Task Windows::search() {
  for (;;) {
    if (Arm* arm = choose_arm()) {
      for (Task window = search_window(*arm); window.resume();) co_yield Pause{};
    } else {
      worker_.work += 100'000;  // it passes its turn
    }
    co_yield Pause{};
  }
}

Windows::Arm* Windows::choose_arm() {
  Arm* chosen = nullptr;
  const auto due = [](const Arm& arm) { return arm.work / (1 + arm.gains); };
  for (Arm& arm : arms_) {
    if (arm.exhausted_at == run_.best() || (arm.is_guided && !ranking)) continue;
    if (!chosen || due(arm) < due(*chosen)) chosen = &arm;
  }
  return chosen;
}

Task Windows::search_window(Arm& arm) {
  Kernel& kernel = *worker_.kernel;
  const Actions solution = run_.best_actions();
  const int stages = static_cast<int>(solution.size()), length = std::min(arm.length, stages);
  // The ends get their turn as often as the middle does.
  const int first =
      std::clamp(random_.below(stages - length / 2 + 1) - length / 4, 0, stages - length);
  const std::span rest(solution.begin() + first + length, solution.end());
  std::vector<std::uint8_t> barred(kernel.actions);
  for (std::int32_t action : rest) {
    for (; habits_.is_single(action) && !barred[action]; action = habits_.twin(action)) {
      barred[action] = true;
    }
  }
  std::vector<Word> state(kernel.words), child(kernel.words);
  kernel.initial(state.data());
  for (int stage = 0; stage < first; ++stage, state.swap(child)) {
    kernel.step(state.data(), solution[stage], child.data());
  }
  std::int64_t before = std::exchange(worker_.work, worker_.work + 500 + 30 * stages);
  const auto charge = [&] { arm.work += worker_.work - before; };

  const std::shared_ptr<Ranking> guide = arm.is_guided ? ranking : nullptr;
  beam_.start(state.data(), {.width = arm.width,
                             .ranking = guide.get(),
                             .guided_share = guide ? 1.0 : 0.0,
                             .last_stage = rest.empty() ? INT32_MAX : first + length,
                             .barred = barred.data(),
                             .tie_break = kTieBreaks[random_.below(std::size(kTieBreaks))],
                             .seed = random_.next()});
  while (beam_.is_open()) {
    beam_.advance(run_.best());
    charge();
    co_yield Pause{};
    before = worker_.work;
  }

  Actions best;
  double to_beat = kernel.cost(run_.best());
  const auto consider = [&](double cost, const Actions& window, int taken) {
    Actions whole(solution.begin(), solution.begin() + first);
    whole.insert(whole.end(), window.begin(), window.end());
    whole.insert(whole.end(), rest.begin(), rest.begin() + taken);
    if (!worker_.admits(whole)) return;
    to_beat = cost;
    best = std::move(whole);
  };
  if (beam_.finish_cost() < run_.best()) {
    consider(kernel.cost(beam_.finish_cost()), beam_.finish_actions(), 0);
  }
  for (std::size_t row = 0; row < beam_.states().size(); ++row) {
    if (beam_.states().node(row).bound >= run_.best()) continue;
    const double cost = cost_through(beam_.states().state(row), rest);
    if (cost < to_beat) consider(cost, beam_.actions_to(row), taken_);
    charge();
    co_yield Pause{};
    before = worker_.work;
  }
  review(arm, !best.empty(), stages);
  found = std::move(best);
}

double Windows::cost_through(const Word* state, std::span<const std::int32_t> rest) {
  const Kernel& kernel = *worker_.kernel;
  taken_ = worker_.follow(state, rest.data(), static_cast<int>(rest.size()), states_.data());
  if (taken_ == 0 || !kernel.is_final(&states_[(taken_ - 1) * kernel.words])) return INFINITY;
  double cost = kernel.cost(state[kCost]);
  for (int step = 0; step < taken_; ++step) {
    const double own = std::bit_cast<double>(states_[step * kernel.words + kCost]);
    cost = kernel.takes_largest ? std::max(cost, own) : cost + own;
  }
  return cost;
}

void Windows::review(Arm& arm, bool has_gained, int stages) {
  arm.was_cut = arm.was_cut || beam_.overflow() > 0;
  if (has_gained) {
    for (Arm& each : arms_) each.gains *= 0.9;
    arm.gains += 1;
    arm.failures = 0;
  } else if (++arm.failures * arm.length >= 2 * stages) {
    if (!arm.was_cut || arm.width >= widest_) arm.exhausted_at = run_.best();
    if (arm.was_cut) arm.width = std::min(2 * arm.width, widest_);
    arm.failures = 0;
    arm.was_cut = false;
  }
}

}  // namespace hcp
