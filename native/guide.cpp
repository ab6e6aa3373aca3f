#include "guide.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "random.hpp"

namespace hcp {

void RankingGuide::score(const Word* state, const Children& children, float* scores) {
  merits_.resize(children.count);
  order_.resize(children.count);
  judge(state, children, merits_.data());
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(), [&](int a, int b) {
    if (merits_[a] != merits_[b]) return merits_[a] > merits_[b];
    return children.actions[a] < children.actions[b];
  });
  for (int rank = 0; rank < children.count; ++rank) scores[order_[rank]] = -float(rank);
}

namespace {

class RuleGuide final : public RankingGuide {
 public:
  explicit RuleGuide(std::shared_ptr<Kernel> kernel) : kernel_(std::move(kernel)) {}
  std::shared_ptr<Guide> fork(std::shared_ptr<Kernel> kernel, int) override {
    return rule_guide(std::move(kernel));
  }

 private:
  void judge(const Word* state, const Children& children, Key* merits) override {
    kernel_->rule(state, children.actions.data(), children.count, merits);
  }

  std::shared_ptr<Kernel> kernel_;
};

class BoundGuide final : public RankingGuide {
 public:
  explicit BoundGuide(std::shared_ptr<Kernel> kernel) : kernel_(std::move(kernel)) {}
  std::shared_ptr<Guide> fork(std::shared_ptr<Kernel> kernel, int) override {
    return bound_guide(std::move(kernel));
  }

 private:
  void judge(const Word*, const Children& children, Key* merits) override {
    if (kernel_->prunes_by_bound()) {
      std::copy_n(children.bounds.begin(), children.count, merits);
    } else {
      kernel_->estimate(children.state(0), children.count, merits);
    }
    for (int child = 0; child < children.count; ++child) merits[child] = -merits[child];
  }

  std::shared_ptr<Kernel> kernel_;
};

class RandomGuide final : public RankingGuide {
 public:
  explicit RandomGuide(std::uint64_t seed) : seed_(seed), random_(~seed) {}
  std::shared_ptr<Guide> fork(std::shared_ptr<Kernel>, int thread) override {
    return random_guide(Random::stream(seed_, thread).next());
  }

 private:
  void judge(const Word*, const Children& children, Key* merits) override {
    std::generate_n(merits, children.count, [this] { return static_cast<Key>(random_.next()); });
  }

  std::uint64_t seed_;
  Random random_;
};

}  // namespace

std::shared_ptr<Guide> rule_guide(std::shared_ptr<Kernel> kernel) {
  return std::make_shared<RuleGuide>(std::move(kernel));
}

std::shared_ptr<Guide> bound_guide(std::shared_ptr<Kernel> kernel) {
  return std::make_shared<BoundGuide>(std::move(kernel));
}

std::shared_ptr<Guide> random_guide(std::uint64_t seed) {
  return std::make_shared<RandomGuide>(seed);
}

}  // namespace hcp
