#include "head.hpp"

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <utility>

#include "../vectorised.hpp"

namespace hcp {
namespace {

constexpr int kBlock = Linear::kBlock;

HCP_VECTORISED
void apply_block(const float* weights, const float* in, int inputs, const float* start,
                 bool rectify, float* out) {
  using Lanes = float __attribute__((vector_size(32), aligned(4), may_alias));
  constexpr int kParts = kBlock * sizeof(float) / sizeof(Lanes);
  Lanes sums[kParts];
  for (int part = 0; part < kParts; ++part)
    sums[part] = reinterpret_cast<const Lanes*>(start)[part];
  for (int input = 0; input < inputs; ++input, weights += kBlock) {
    for (int part = 0; part < kParts; ++part) {
      sums[part] += in[input] * reinterpret_cast<const Lanes*>(weights)[part];
    }
  }
  for (int part = 0; part < kParts; ++part) {
    if (rectify) sums[part] = sums[part] > 0 ? sums[part] : Lanes{};
    reinterpret_cast<Lanes*>(out)[part] = sums[part];
  }
}

}  // namespace

Linear::Linear(int inputs, int outputs, const float* weights, const float* bias)
    : inputs_(inputs), outputs_(outputs), bias_((outputs + kBlock - 1) / kBlock * kBlock) {
  weights_.resize(bias_.size() * inputs);
  for (std::ptrdiff_t output = 0; output < outputs; ++output) {
    float* column = weights_.data() + output / kBlock * inputs * kBlock + output % kBlock;
    for (int input = 0; input < inputs; ++input) {
      column[input * kBlock] = weights[output * inputs + input];
    }
    if (bias) bias_[output] = bias[output];
  }
}

void Linear::apply(const float* in, const float* start, bool rectify, float* out) const {
  for (std::ptrdiff_t first = 0; first < padded(); first += kBlock) {
    apply_block(weights_.data() + first * inputs_, in, inputs_, start + first, rectify,
                out + first);
  }
}

Head::Head(Linear first, std::optional<Linear> context, std::vector<Linear> hidden,
           std::vector<float> score)
    : first_(std::move(first)),
      context_(std::move(context)),
      hidden_(std::move(hidden)),
      score_(std::move(score)) {
  const auto square = [&](const Linear& layer) {
    return layer.inputs() == width() && layer.outputs() == width();
  };
  if ((context_ && !square(*context_)) || !std::all_of(hidden_.begin(), hidden_.end(), square) ||
      static_cast<int>(score_.size()) != width()) {
    throw std::invalid_argument("the layers of a head must all have one width");
  }
}

void Head::score(const float* features, const float* const* added, int count,
                 std::vector<float>& scratch, float* scores) const {
  const std::size_t stride = first_.padded();
  scratch.resize(std::max(scratch.size(), (count + 3) * stride));
  float *mean = scratch.data(), *context = mean + stride, *spare = context + stride;
  float* const rows = spare + stride;

  std::fill_n(mean, stride, 0.0f);
  for (int action = 0; action < count; ++action, features += first_.inputs()) {
    float* row = rows + action * stride;
    std::copy_n(first_.bias(), stride, row);
    for (int i = 0; added && i < width(); ++i) row[i] += added[action][i];
    first_.apply(features, row, true, row);
    for (std::size_t i = 0; context_ && i < stride; ++i) mean[i] += row[i];
  }
  for (std::size_t i = 0; i < stride; ++i) mean[i] /= static_cast<float>(count);
  if (context_ && !hidden_.empty()) context_->apply(mean, hidden_[0].bias(), false, context);

  for (int action = 0; action < count; ++action) {
    float *in = rows + action * stride, *out = spare;
    for (const Linear& layer : hidden_) {
      layer.apply(in, context_ && &layer == hidden_.data() ? context : layer.bias(), true, out);
      std::swap(in, out);
    }
    float sum = 0;
    for (int i = 0; i < width(); ++i) sum += score_[i] * in[i];
    scores[action] = sum;
  }
}

}  // namespace hcp
