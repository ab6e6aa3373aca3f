// The small network that scores a state's actions. It computes what `Head` in
// hcp/policy/network.py does.
#pragma once

#include <optional>
#include <vector>

namespace hcp {

// A linear layer. Its outputs are padded with zeros to whole blocks, for vector instructions.
class Linear {
 public:
  static constexpr int kBlock = 32;

  // `weights` is [outputs][inputs], as torch stores it. `bias` may be null.
  Linear(int inputs, int outputs, const float* weights, const float* bias);

  int inputs() const { return inputs_; }
  int outputs() const { return outputs_; }
  int padded() const { return static_cast<int>(bias_.size()); }
  const float* bias() const { return bias_.data(); }

  // out = start + weights * in, with negative values set to zero if `rectify`.
  void apply(const float* in, const float* start, bool rectify, float* out) const;

 private:
  int inputs_, outputs_;
  std::vector<float> weights_;  // [block][inputs][kBlock]
  std::vector<float> bias_;
};

class Head {
 public:
  // `context` reads the mean of the first layer over all actions, and adds to the second.
  Head(Linear first, std::optional<Linear> context, std::vector<Linear> hidden,
       std::vector<float> score);

  int features() const { return first_.inputs(); }
  int width() const { return first_.outputs(); }

  // `added` is null, or points to `width` numbers an action that an encoder adds to the first
  // layer. `scratch` is the caller's, so that threads can share a head.
  void score(const float* features, const float* const* added, int count,
             std::vector<float>& scratch, float* scores) const;

 private:
  Linear first_;
  std::optional<Linear> context_;
  std::vector<Linear> hidden_;
  std::vector<float> score_;
};

}  // namespace hcp
