#include "observer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>
#include <stdexcept>
#include <utility>

namespace hcp {
namespace {

// hcp/policy/inputs.py names these features.
constexpr int kOfDecision = 3, kOfChange = 3;

// Nearly a logarithm, so that a layer can form ratios, but with a sign and zero at zero.
float compressed(double value, double unit) {
  if (unit == 0) return 0;
  const float ratio = static_cast<float>(std::min(std::abs(value) / unit, 1e3));
  return static_cast<float>(std::copysign(std::log(1 + 8 * ratio) / 2, value));
}

double usable(double value) { return std::isnan(value) ? 0 : std::clamp(value, -1e200, 1e200); }

}  // namespace

double least_total(Kernel& kernel, const Word* state) {
  Key bound = 0;
  kernel.estimate(state, 1, &bound);
  const bool says_something =
      bound != kHopeless && bound != kUnbounded && std::isfinite(kernel.cost(bound));
  return kernel.cost(says_something ? bound : state[kCost]);
}

Observer::Observer(std::shared_ptr<Kernel> kernel, bool by_stage)
    : kernel_(std::move(kernel)), by_stage_(by_stage), width_(kernel_->feature_count) {}

Observer::Observer(std::shared_ptr<Kernel> kernel, bool by_stage, int column_count,
                   std::vector<float> columns)
    : kernel_(std::move(kernel)),
      by_stage_(by_stage),
      by_default_(true),
      width_(kOfDecision + kOfChange * static_cast<int>(1 + kernel_->fields.size()) + column_count),
      column_count_(column_count),
      columns_(std::move(columns)) {
  if (columns_.size() != static_cast<std::size_t>(items()) * column_count) {
    throw std::invalid_argument("columns must have a row for each item");
  }
}

Observer::Observer(std::shared_ptr<Kernel> kernel, View view)
    : kernel_(std::move(kernel)),
      by_stage_(false),
      width_(view.width()),
      view_(std::move(view)),
      summary_(view_->summary_width()) {}

void Observer::observe(const Word* state, const Children& children, float* out) {
  if (view_) return view_->observe(*kernel_, state, children, out, summary_.data());
  if (by_default_) return write_defaults(state, children, out);
  const std::int32_t* actions = children.actions.data();
  kernel_->features(state, actions, children.count, out);
  const auto is_finite = [](float value) { return std::isfinite(value); };
  if (!std::all_of(out, out + static_cast<std::size_t>(children.count) * width_, is_finite)) {
    throw ModelFailure("features", "a feature is not a finite number",
                       {state, state + kernel_->words}, {actions, actions + children.count});
  }
}

void Observer::write_defaults(const Word* state, const Children& children, float* out) {
  const int count = children.count;
  for (int child = 0; child < count; ++child) {
    float* row = out + static_cast<std::size_t>(child) * width_;
    const int action = children.actions[child];
    row[0] = static_cast<float>(state[kStage]) / kernel_->stages;
    row[1] = 2.0f / count;
    row[2] = by_stage_ ? 2.0f * action / kernel_->actions : 0;
    std::copy_n(columns_.begin() + item(state, action) * column_count_, column_count_,
                row + width_ - column_count_);
  }
  out += kOfDecision;
  changes_.resize(count);
  const auto describe = [&](const auto& read) {
    const double before = usable(read(state));
    for (int child = 0; child < count; ++child) {
      changes_[child] = usable(read(children.state(child))) - before;
    }
    write_changes(before, state[kStage], out);
    out += kOfChange;
  };
  describe([&](const Word* words) { return -kernel_->cost(words[kCost]); });
  int offset = kFirstField;
  for (const Field& field : kernel_->fields) {
    describe([&](const Word* words) { return quantity(words + offset, field); });
    offset += field.words;
  }
}

// A set's size, or an array's sum.
double Observer::quantity(const Word* words, const Field& field) const {
  double total = 0;
  for (const Word word : std::span(words, field.words)) {
    total += field.kind == Field::Kind::kSet     ? std::popcount<std::uint64_t>(word)
             : field.kind == Field::Kind::kFloat ? std::bit_cast<double>(word)
                                                 : static_cast<double>(word);
  }
  return total;
}

void Observer::write_changes(double before, Word stage, float* out) const {
  const auto [least, most] = std::minmax_element(changes_.begin(), changes_.end());
  double mean = 0;
  for (const double change : changes_) mean += std::abs(change) / changes_.size();
  const double pace = (std::abs(before) + mean) / (stage + 1);
  for (const double change : changes_) {
    out[0] = compressed(change, mean);
    out[1] = *most > *least ? static_cast<float>((change - *least) / (*most - *least)) : 0;
    out[2] = compressed(change, pace);
    out += width_;
  }
}

}  // namespace hcp
