#include "network_guide.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

namespace hcp {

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
  // Huge features can overflow, and searches sort by these.
  std::replace_if(scores, scores + children.count, [](float s) { return !std::isfinite(s); }, 0.0f);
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

}  // namespace hcp
