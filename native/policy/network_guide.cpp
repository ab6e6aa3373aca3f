#include "network_guide.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

namespace hcp {
namespace {

// Huge features can overflow, and searches sort by scores.
void make_finite(float* scores, int count) {
  std::replace_if(scores, scores + count, [](float s) { return !std::isfinite(s); }, 0.0f);
}

}  // namespace

void NetworkGuide::score(const Word* state, const Children& children, float* scores) {
  PredictionCache& cache = keeper_->cache_;
  if (cache.enabled()) {
    // The offered actions are part of the key: bounds and side constraints change them.
    const int first = observer_.reads_cost() ? kCost : kStage;
    const std::size_t bytes = (kernel().words - first) * sizeof(Word);
    key_.resize(bytes / sizeof(key_[0]));
    std::memcpy(key_.data(), state + first, bytes);
    key_.insert(key_.end(), children.actions.begin(), children.actions.begin() + children.count);
    const std::lock_guard lock(keeper_->cache_lock_);
    ++keeper_->cache_lookups;
    if (cache.find(key_, scores)) {
      ++keeper_->cache_hits;
      return;
    }
  }
  predict(state, children, scores);
  make_finite(scores, children.count);
  if (!cache.enabled()) return;
  const std::lock_guard lock(keeper_->cache_lock_);
  cache.insert(key_, scores, children.count);
}

HeadGuide::HeadGuide(Observer observer, PredictionCache cache, std::shared_ptr<const Head> head,
                     const float* encoding)
    : NetworkGuide(std::move(observer), std::move(cache)),
      head_(std::move(head)),
      encoding_(encoding) {
  if (head_->features() != observer_.width()) {
    throw std::invalid_argument("the head reads another number of features");
  }
}

void HeadGuide::predict(const Word* state, const Children& children, float* scores) {
  features_.resize(static_cast<std::size_t>(children.count) * observer_.width());
  observer_.observe(state, children, features_.data());
  added_.clear();
  for (int child = 0; encoding_ && child < children.count; ++child) {
    added_.push_back(encoding_ + observer_.item(state, children.actions[child]) * head_->width());
  }
  head_->score(features_.data(), encoding_ ? added_.data() : nullptr, children.count, scratch_,
               scores);
}

ViewGuide::ViewGuide(Observer observer, PredictionCache cache,
                     std::shared_ptr<const Networks> networks, Blend blend)
    : NetworkGuide(std::move(observer), std::move(cache)),
      networks_(std::move(networks)),
      blend_(blend),
      of_summary_(networks_->of_summary.padded()) {
  const auto& [scorer, critic, of_summary] = *networks_;
  const int summarised = static_cast<int>(observer_.summary().size());
  if (!observer_.view() || scorer->features() != observer_.width() ||
      critic->features() != summarised || of_summary.inputs() != summarised ||
      of_summary.outputs() != scorer->width()) {
    throw std::invalid_argument("the networks read other features than the view has");
  }
}

void ViewGuide::predict(const Word* state, const Children& children, float* scores) {
  const auto& [scorer, critic, of_summary] = *networks_;
  features_.resize(static_cast<std::size_t>(children.count) * observer_.width());
  observer_.observe(state, children, features_.data());
  if (children.count == 1) return void(scores[0] = 0);
  of_summary.apply(observer_.summary().data(), of_summary.bias(), false, of_summary_.data());
  added_.assign(children.count, of_summary_.data());
  scorer->score(features_.data(), added_.data(), children.count, scratch_, scores);
}

Outlook ViewGuide::appraise(const Word* state, const Children& children, float* scores) {
  predict(state, children, scores);
  make_finite(scores, children.count);
  float value = 0;
  networks_->critic->score(observer_.summary().data(), nullptr, 1, scratch_, &value);
  make_finite(&value, 1);
  View& view = *observer_.view();
  return {least_total(kernel(), state) - value * view.unit(kernel()), view.step(kernel())};
}

// A state's own features and value are shared out over its children.
std::int64_t ViewGuide::work_a_child() const {
  const Head& scorer = *networks_->scorer;
  const std::int64_t of_state = 60 * observer_.summary().size();
  return scorer.width() * (scorer.width() + scorer.features()) / 12 +
         of_state / std::max(2, kernel().actions / 2);
}

}  // namespace hcp
