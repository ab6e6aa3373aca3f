// Guides that ask a network, behind a cache of its predictions.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "../guide.hpp"
#include "head.hpp"
#include "observer.hpp"
#include "prediction_cache.hpp"

namespace hcp {

class NetworkGuide : public Guide {
 public:
  NetworkGuide(Observer observer, PredictionCache cache)
      : observer_(std::move(observer)), cache_(std::move(cache)) {}

  void score(const Word* state, const Children& children, float* scores) final;
  Kernel& kernel() const { return observer_.kernel(); }
  PredictionTable predictions() { return cache_.merged(); }
  void share_cache_of(Guide& first) final { keeper_ = &dynamic_cast<NetworkGuide&>(first); }
  PredictionCache& cache() { return cache_; }

 protected:
  virtual void predict(const Word* state, const Children& children, float* scores) = 0;

  Observer observer_;

 private:
  PredictionCache cache_;
  PredictionCache::Key key_;
  NetworkGuide* keeper_ = this;  // whose cache it uses
  std::mutex cache_lock_;
};

class HeadGuide : public NetworkGuide {
 public:
  // `encoding` is null, or [items][the head's width] and outlives the guide.
  HeadGuide(Observer observer, PredictionCache cache, std::shared_ptr<const Head> head,
            const float* encoding);

  // Only the first thread keeps its predictions.
  std::shared_ptr<Guide> fork(std::shared_ptr<Kernel> kernel, int) override {
    return std::make_shared<HeadGuide>(observer_.on(kernel), PredictionCache(0, {}), head_,
                                       encoding_);
  }
  std::int64_t work_a_child() const override {
    return head_->width() * (head_->width() + head_->features()) / 8;
  }

 private:
  void predict(const Word* state, const Children& children, float* scores) override;

  std::shared_ptr<const Head> head_;
  const float* encoding_;
  std::vector<float> features_, scratch_;
  std::vector<const float*> added_;
};

// A policy on a model's default view. It also has a value for each state.
class ViewGuide : public NetworkGuide {
 public:
  struct Networks {
    std::shared_ptr<const Head> scorer, critic;
    Linear of_summary;  // adds to the scorer's first layer
  };

  ViewGuide(Observer observer, PredictionCache cache, std::shared_ptr<const Networks> networks,
            Blend blend);

  Outlook appraise(const Word* state, const Children& children, float* scores) override;
  bool has_values() const override { return true; }
  Blend blend() const override { return blend_; }
  std::shared_ptr<Guide> fork(std::shared_ptr<Kernel> kernel, int) override {
    return std::make_shared<ViewGuide>(observer_.on(kernel), PredictionCache(0, {}), networks_,
                                       blend_);
  }
  std::int64_t work_a_child() const override;

 private:
  void predict(const Word* state, const Children& children, float* scores) override;

  std::shared_ptr<const Networks> networks_;
  Blend blend_;
  std::vector<float> features_, scratch_, of_summary_;
  std::vector<const float*> added_;
};

// For a network that encodes every state anew, and so runs outside the engine.
class CallbackGuide : public NetworkGuide {
 public:
  using Callback = std::function<void(const Word* state, const Children& children, float* scores)>;

  CallbackGuide(Observer observer, PredictionCache cache, Callback callback)
      : NetworkGuide(std::move(observer), std::move(cache)), callback_(std::move(callback)) {}

  std::shared_ptr<Guide> fork(std::shared_ptr<Kernel> kernel, int) override {
    return std::make_shared<CallbackGuide>(observer_.on(kernel), PredictionCache(0, {}), callback_);
  }
  std::int64_t work_a_child() const override { return 100'000; }

 private:
  void predict(const Word* state, const Children& children, float* scores) override {
    callback_(state, children, scores);
  }

  Callback callback_;
};

}  // namespace hcp
