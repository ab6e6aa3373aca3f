// Complete anytime beam search: passes of growing width, until one drops nothing that matters.
#include <algorithm>
#include <cmath>
#include <deque>

#include "beam_layer.hpp"
#include "searches.hpp"

namespace hcp {
namespace {

class BeamPass {
 public:
  BeamPass(Run& run, std::size_t width)
      : run_(run),
        kernel_(*run.kernel),
        layer_(kernel_, run.settings, width),
        next_(kernel_, run.settings, width) {}

  void search() {
    std::vector<Word> root(kernel_.words);
    kernel_.initial(root.data());
    Key bound = kUnbounded;
    kernel_.bound(root.data(), 1, &bound);
    layer_.clear(1);
    if (bound < run_.best()) layer_.add(root.data(), {bound, bound, 0, {0, 0}});
    for (int stage = 0; prove_bound() && layer_.size() > 0; ++stage) {
      remember_origins();
      next_.clear(layer_.size());
      const bool is_last = stage + 1 == kernel_.stages;
      const bool is_whole = expand_layer(is_last);
      if (is_last && finish_cost_ < run_.best()) run_.found(finish_cost_, trace_back());
      if (!is_whole) return;
      next_.trim();
      std::swap(layer_, next_);
    }
  }

 private:
  // Every solution that beats the best goes through the layer, or through a dropped state.
  bool prove_bound() {
    dropped_bound_ = std::min(dropped_bound_, layer_.dropped_bound);
    Key least = dropped_bound_;
    for (std::size_t i = 0; i < layer_.size(); ++i) least = std::min(least, layer_.node(i).bound);
    run_.prove(least);
    return !run_.is_proved();
  }

  bool expand_layer(bool is_last) {
    for (std::uint32_t parent = 0; parent < layer_.size(); ++parent) {
      if (run_.is_over()) return false;
      if (layer_.node(parent).bound >= run_.best()) continue;
      run_.expand(layer_.state(parent), children_);
      is_last ? finish(parent) : add_children(parent);
    }
    return true;
  }

  void add_children(std::uint32_t parent) {
    const Key* estimates = children_.bounds.data();
    if (!kernel_.prunes_by_bound()) {
      estimates_.resize(children_.count);
      kernel_.estimate(children_.state(0), children_.count, estimates_.data());
      estimates = estimates_.data();
    }
    const bool is_guided = run_.settings.beam_rank != Rank::kBound && children_.count > 1;
    if (is_guided) weigh_children(layer_.state(parent));
    const Layer::Node& from = layer_.node(parent);
    for (int child = 0; child < children_.count; ++child) {
      if (children_.bounds[child] >= run_.best()) continue;
      next_.add(children_.state(child), {std::max(children_.bounds[child], from.bound),
                                         estimates[child],
                                         from.log_probability + (is_guided ? scores_[child] : 0),
                                         {parent, children_.actions[child]}});
    }
  }

  // Turns the guide's scores into log-probabilities.
  void weigh_children(const Word* state) {
    scores_.resize(children_.count);
    run_.guide->score(state, children_, scores_.data());
    const float top = *std::max_element(scores_.begin(), scores_.end());
    float total = 0;
    for (float& score : scores_) {
      score = std::fmax((score - top) / run_.settings.temperature, -1e30);
      total += std::exp(score);
    }
    for (float& score : scores_) score -= std::log(std::max(total, 1.0f));
  }

  void finish(std::uint32_t parent) {
    for (int child = 0; child < children_.count; ++child) {
      if (children_.state(child)[kCost] >= finish_cost_) continue;
      finish_cost_ = children_.state(child)[kCost];
      finish_ = {parent, children_.actions[child]};
    }
  }

  void remember_origins() {
    first_origin_.push_back(origins_.size());
    for (std::size_t i = 0; i < layer_.size(); ++i) origins_.push_back(layer_.node(i).origin);
  }

  std::vector<std::int32_t> trace_back() const {
    std::vector<std::int32_t> actions(kernel_.stages);
    Layer::Origin origin = finish_;
    for (int stage = kernel_.stages - 1; stage >= 0; --stage) {
      actions[stage] = origin.action;
      origin = origins_[first_origin_[stage] + origin.parent];
    }
    return actions;
  }

  Run& run_;
  Kernel& kernel_;
  Layer layer_, next_;
  Key dropped_bound_ = kHopeless;
  Key finish_cost_ = kHopeless;
  Layer::Origin finish_{};
  std::deque<Layer::Origin> origins_;
  std::vector<std::size_t> first_origin_;  // by stage

  Children children_;
  std::vector<Key> estimates_;
  std::vector<float> scores_;
};

std::size_t widest_beam(const Run& run) {
  const std::size_t trail = run.kernel->stages * (sizeof(Layer::Origin) + 1);
  const std::size_t bytes_a_place = 2 * Layer::bytes_a_place(*run.kernel) + trail;
  return std::clamp<std::size_t>(run.settings.memory / bytes_a_place, 1, 1 << 29);
}

// The width doubles, but leaps while passes are quick, or easy instances would be searched ten
// times. A guide's work is not counted, and may be great.
std::size_t growth(const Run& run, std::int64_t work_of_pass) {
  constexpr std::int64_t kQuickPass = 2'000'000, kLongestLeap = 256;
  if (run.settings.beam_rank != Rank::kBound) return 2;
  return std::clamp<std::int64_t>(kQuickPass / (work_of_pass + 1), 2, kLongestLeap);
}

}  // namespace

void beam(Run& run) {
  const std::size_t widest = widest_beam(run), fixed = run.settings.beam_width;
  for (std::size_t width = fixed ? fixed : 1; !run.is_over();) {
    const std::int64_t work_before = run.work;
    BeamPass(run, std::min(width, widest)).search();
    if (fixed && fixed <= widest) run.stop(Reason::kSearchLimit);
    if (width >= widest) run.stop(Reason::kMemoryLimit);
    run.refine();
    width *= growth(run, run.work - work_before);
  }
}

}  // namespace hcp
