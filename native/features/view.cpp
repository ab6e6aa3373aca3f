#include "view.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "../vectorised.hpp"

namespace hcp {
namespace {

constexpr double kLargest = 1e6;
constexpr float kKnee = 8;         // below 1 / kKnee, a reading is nearly linear
constexpr float kStraightFor = 4;  // standard deviations of a state's reading

float bounded(double value) { return static_cast<float>(std::clamp(value, -kLargest, kLargest)); }

// log2(1 + |x|) to two digits, with the sign of x. From logarithms a layer can form ratios.
inline float compressed(float x) {
  const auto bits = std::bit_cast<std::int32_t>(1 + std::abs(x));
  const float fraction = static_cast<float>(bits & 0x7fffff) * 0x1p-23f;
  const float whole = static_cast<float>((bits >> 23) - 127);
  return std::copysign(whole + fraction * (1.346f - 0.346f * fraction), x);
}

float mean_of(const std::vector<float>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0f) / values.size();
}

HCP_VECTORISED
void count_lower(const float* values, int count, float* __restrict lower) {
  std::fill_n(lower, count, 0.0f);
  for (int other = 0; other < count; ++other) {
    for (int at = 0; at < count; ++at) lower[at] += values[other] < values[at] ? 1.0f : 0.0f;
  }
}

HCP_VECTORISED
void standardise(float* values, int count, float origin, float factor, float centre, float gain) {
  for (int at = 0; at < count; ++at) {
    values[at] = (compressed((values[at] - origin) * factor) - centre) * gain;
  }
}

}  // namespace

View::View(std::shared_ptr<const ViewPlan> plan, std::vector<Quantity> quantities,
           std::vector<Relation> relations)
    : plan_(std::move(plan)),
      quantities_(std::move(quantities)),
      relations_(std::move(relations)),
      levels_(quantities_.size()) {}

// Measured at first use, so that it happens within the search's limits.
double View::step(Kernel& kernel) {
  if (!is_measured_) measure(kernel, quantities_);
  is_measured_ = true;
  return quantities_[0].step;
}

// Paths drift apart as the root of their length.
double View::unit(Kernel& kernel) {
  return step(kernel) * std::sqrt(std::max(kernel.stages, 1)) / 4;
}

void View::observe(Kernel& kernel, const Word* state, const Children& children, float* rows,
                   float* summary) {
  step(kernel);
  state_ = state;
  children_ = &children;
  const int count = children.count;
  values_.resize(count);
  spare_.resize(count);
  find_changes(kernel);
  for (Relation& relation : relations_) relation.update(kernel, state, children);

  for (const Reading& reading : plan_->of_state) {
    const float value = (read_state(kernel, reading) - reading.centre) * reading.gain;
    *summary++ = kStraightFor * compressed(value / kStraightFor);
  }
  const std::size_t stride = width();
  for (const Reading& reading : plan_->of_actions) {
    read_children(kernel, reading);
    float origin = 0, factor = kKnee;
    if (reading.form == Reading::kRank) {
      count_lower(values_.data(), count, spare_.data());
      values_.swap(spare_);
      factor = 1;
    } else if (reading.form != Reading::kPlain) {
      origin = *std::ranges::min_element(values_);
      if (reading.form == Reading::kAgainst) factor /= std::max(mean_of(values_) - origin, 1e-4f);
    }
    standardise(values_.data(), count, origin, factor, reading.centre, reading.gain);
    for (int child = 0; child < count; ++child) rows[child * stride] = values_[child];
    ++rows;
  }
}

void View::find_changes(Kernel& kernel) {
  const Children& children = *children_;
  changes_.resize(quantities_.size() * children.count);
  float* out = changes_.data();
  for (std::size_t at = 0; at < quantities_.size(); ++at) {
    const Quantity& quantity = quantities_[at];
    const double before = levels_[at] = quantity.of(kernel, state_), scale = 1 / quantity.step;
    if (quantity.part == Quantity::kBound) {
      bounds_.resize(children.count);
      if (kernel.prunes_by_bound()) {
        std::copy_n(children.bounds.begin(), children.count, bounds_.begin());
      } else {
        kernel.estimate(children.state(0), children.count, bounds_.data());
      }
      // Only against each other, since a search may have better tables than training had.
      const Key least = *std::ranges::min_element(bounds_);
      for (const Key bound : bounds_) {
        const double excess = bound == least ? 0 : kernel.cost(bound) - kernel.cost(least);
        *out++ = std::isfinite(excess) ? std::min(excess * scale, 100.0) : 100;
      }
      continue;
    }
    for (int child = 0; child < children.count; ++child) {
      const double change = quantity.part == Quantity::kStep
                                ? children.steps[child]
                                : quantity.change(kernel, state_, before, children.state(child));
      *out++ = bounded(change * scale);
    }
  }
}

Word View::index(const Kernel& kernel, int which, int child) const {
  if (which >= 0) return state_[which];
  if (which == Reading::kTheAction) return children_->actions[child];
  const Word* after = children_->state(child);
  int word = kFirstField;
  for (const Field& field : kernel.fields) {
    for (int at = 0; field.kind == Field::Kind::kSet && at < field.words; ++at) {
      const std::uint64_t changed = state_[word + at] ^ after[word + at];
      if (changed) return 64 * at + std::countr_zero(changed);
    }
    word += field.words;
  }
  return -1;
}

void View::read_children(const Kernel& kernel, const Reading& reading) {
  const int count = children_->count;
  const Quantity& quantity = quantities_[reading.quantity];
  const float* changes = &changes_[std::size_t(reading.quantity) * count];
  const double level = levels_[reading.quantity];
  const auto fill = [&](auto read) {
    for (int child = 0; child < count; ++child) values_[child] = read(child);
  };
  const auto item = [&](int child) { return index(kernel, reading.item, child); };
  switch (reading.source) {
    case Reading::kAction:
      return fill([&](int child) { return float(children_->actions[child]) / kernel.actions; });
    case Reading::kChange:
      return fill([&](int child) { return changes[child]; });
    case Reading::kShare: {
      const float share = 1 / (bounded(std::abs(quantity.end - level) / quantity.step) + 0.5f);
      return fill([&](int child) { return changes[child] * share; });
    }
    case Reading::kColumn: {
      const Column& column = plan_->columns[reading.table];
      const double scale = 1 / column.unit;
      return fill([&](int child) { return bounded(column.at(item(child)) * scale); });
    }
    case Reading::kSlack: {
      const Column& column = plan_->columns[reading.table];
      const double scale = 1 / (kKnee * quantity.step);
      return fill([&](int child) {
        return bounded((column.at(item(child)) - level) * scale - changes[child] / kKnee);
      });
    }
    case Reading::kElement:
      return fill([&](int child) {
        return bounded(quantity.lead(state_, level, item(child)) / quantity.step);
      });
    case Reading::kEntry: {
      const Matrix& matrix = plan_->matrices[reading.table];
      return fill(
          [&](int child) { return matrix.at(index(kernel, reading.other, child), item(child)); });
    }
    default:
      return fill([&](int child) { return relations_[reading.table].at(item(child)); });
  }
}

float View::read_state(const Kernel& kernel, const Reading& reading) {
  if (reading.source <= Reading::kRelation) {
    read_children(kernel, reading);
    const bool is_least = reading.form == Reading::kLeast;
    return compressed(kKnee * (is_least ? *std::ranges::min_element(values_) : mean_of(values_)));
  }
  if (reading.source >= Reading::kTotal) return read_group(kernel, reading);
  const float progress = float(state_[kStage]) / kernel.stages;
  if (reading.source == Reading::kProgress) return progress;
  if (reading.source == Reading::kChoices) return 1.0f / children_->count;
  const Quantity& quantity = quantities_[reading.quantity];
  const double range = quantity.end - quantity.start;
  const float level = range ? bounded((levels_[reading.quantity] - quantity.start) / range) : 0;
  if (reading.source == Reading::kLevel) return level;
  if (reading.source == Reading::kPace) return (level - progress) * std::sqrt(float(kernel.stages));
  return compressed(kKnee * (1 - level) / (1 - progress));
}

// Both keep their size on instances of any size.
float View::read_group(const Kernel& kernel, const Reading& reading) {
  const Relation& relation = relations_[reading.table];
  reading.group.list(kernel, state_, *children_, relation.items(), indices_);
  if (indices_.empty()) return 0;
  float total = 0, deviation = 0;
  for (const int item : indices_) total += relation.at(item) - relation.usual();
  if (reading.source == Reading::kTotal) return total / std::sqrt(float(relation.items()));
  const float mean = total / indices_.size() + relation.usual();
  for (const int item : indices_) deviation += std::abs(relation.at(item) - mean);
  return deviation / indices_.size() * std::sqrt(float(relation.group_size()));
}

}  // namespace hcp
