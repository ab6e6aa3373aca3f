#include "caution.hpp"

#include <algorithm>
#include <cmath>

namespace hcp {

Caution::Caution(Run& run, const Inputs& inputs, std::size_t bytes)
    : run_(run),
      inputs_(inputs),
      dominance_(*run.kernel),
      widest_(Beam::widest(*run.kernel, bytes)),
      beam_(run),
      random_(Random::stream(run.settings.seed, kOutside)) {
  for (const double price : {0.05, 0.2, 0.8, 3.0}) {
    arms_.push_back({price, false});
    arms_.push_back({price, true});
  }
}

void Caution::anchor_at_best() {
  Kernel& kernel = *run_.kernel;
  const Actions& actions = run_.best_actions();
  const std::size_t words = kernel.words;
  anchors_.resize((actions.size() + 1) * words);
  kernel.initial(anchors_.data());
  double paid = 0;
  for (std::size_t stage = 0; stage < actions.size(); ++stage) {
    Word *state = &anchors_[stage * words], *child = state + words;
    kernel.step(state, actions[stage], child);
    paid += std::abs(kernel.cost(child[kCost]) - kernel.cost(state[kCost]));
  }
  // Where only the largest step counts, the others cannot be seen.
  constexpr double kShareOfPeak = 1.0 / 16;
  mean_step_ = kernel.takes_largest ? kShareOfPeak * std::abs(kernel.cost(run_.best()))
                                    : paid / actions.size();
  if (!(mean_step_ > 0)) mean_step_ = 1;
  units_ = inputs_.usual_changes(anchors_);
  run_.worker().work += 40 * actions.size() + 4 * anchors_.size();
}

// The work goes to whichever of the two has gained more lately.
Task Caution::catch_up(const ValueFunction& function, std::int64_t fitting,
                       std::int64_t fitting_gain) {
  constexpr double kGrace = 1e7, kLeastShare = 0.12, kUsualShare = 0.6, kMostShare = 3;
  if (run_.best_actions().empty()) co_return;
  const double share = kUsualShare * (last_gain_ + kGrace) / (fitting_gain + kGrace);
  owed_ += std::clamp(share, kLeastShare, kMostShare) * fitting;
  while (owed_ > 0) {
    const std::int64_t before = run_.work_of(kLearning);
    for (Task pass = search(function); pass.resume();) co_yield Pause{};
    owed_ -= run_.work_of(kLearning) - before;
  }
}

Task Caution::search(const ValueFunction& function) {
  const auto due = [](const Arm& arm) { return arm.work / (1 + arm.gains); };
  Arm& arm = *std::ranges::min_element(arms_, {}, due);
  anchor_at_best();
  function_ = arm.estimates ? &function : nullptr;
  price_ = arm.price * mean_step_ * std::exp2(2 * random_.uniform() - 1);
  beam_.start(anchors_.data(),
              {.width = std::min(arm.width, widest_), .ranking = this, .guided_share = 1});
  const Key before = run_.best();
  while (beam_.is_open()) {
    const std::int64_t work = run_.work();
    beam_.advance(before);
    arm.work += run_.work() - work;
    co_yield Pause{};
  }
  if (beam_.finish_cost() < run_.best()) run_.propose(beam_.finish_actions());
  if (beam_.finish_cost() < before) {
    for (Arm& each : arms_) each.gains *= 0.9;
    arm.gains += 1;
    last_gain_ = run_.work();
  } else {
    arm.width = std::min(2 * arm.width, widest_);
  }
}

void Caution::judge(Worker& worker, const Word* parent, double, const Key* estimates,
                    double* merits) {
  const Kernel& kernel = *worker.kernel;
  const Children& children = worker.children;
  if (function_) {
    worker.work += function_->merits(kernel, parent, children, estimates, merits);
  } else {
    std::transform(estimates, estimates + children.count, merits,
                   [&](Key estimate) { return kernel.cost(estimate); });
  }
  const std::size_t words = kernel.words;
  const Word* anchor = &anchors_[std::min((parent[kStage] + 1) * words, anchors_.size() - words)];
  for (int child = 0; child < children.count; ++child) {
    const Word* state = children.state(child);
    const double far = inputs_.distance(state, anchor, units_);
    // What has improved on the best solution so far must get to the end.
    const bool has_rejoined =
        dominance_.same_key(state, anchor) && dominance_.no_worse(state, anchor);
    merits[child] = has_rejoined ? -1e300 : merits[child] + price_ * far;
  }
  worker.work += (4 + 2 * words) * children.count;
}

}  // namespace hcp
