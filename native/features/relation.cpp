#include "relation.hpp"

#include <algorithm>
#include <numeric>

#include "../vectorised.hpp"
#include "quantity.hpp"

namespace hcp {
namespace {

constexpr float kFar = 1e30f;

HCP_VECTORISED
void add_rows(const Matrix& matrix, const std::vector<int>& others, float* __restrict sums) {
  const std::size_t items = matrix.items;
  const float share = 1.0f / std::max<std::size_t>(others.size(), 1);
  for (const int other : others) {
    const float* row = matrix.entries.data() + (other < 0 ? ~other : other) * items;
    const float factor = other < 0 ? -share : share;
    for (std::size_t item = 0; item < items; ++item) sums[item] += factor * row[item];
  }
}

// Of the entries times `sign`. In a square matrix, an item is not its own neighbour.
HCP_VECTORISED
void keep_two_least(const Matrix& matrix, const std::vector<int>& others, float sign,
                    float* __restrict least, float* __restrict second) {
  const int items = matrix.items, is_square = matrix.others == items;
  for (const int other : others) {
    if (other < 0) continue;
    const float* row = matrix.entries.data() + std::size_t(other) * items;
    const int itself = is_square ? other : -1;
    for (int item = 0; item < items; ++item) {
      const float entry = sign * row[item] + static_cast<float>(item == itself) * kFar;
      const float old = least[item], larger = entry > old ? entry : old;
      least[item] = entry < old ? entry : old;
      second[item] = larger < second[item] ? larger : second[item];
    }
  }
}

}  // namespace

void Group::list(const Kernel& kernel, const Word* state, const Children& children, int size,
                 std::vector<int>& indices) const {
  indices.clear();
  const int stage = static_cast<int>(state[kStage]);
  const int first = side == kAhead || side == kOutAhead ? stage + 1 : 0;
  if (side == kOffered) {
    std::copy_if(children.actions.begin(), children.actions.begin() + children.count,
                 std::back_inserter(indices), [size](int action) { return action < size; });
  } else if (side < kIn) {
    for (int index = first; index < size; ++index) indices.push_back(index);
  } else {
    const int last = std::min({size, kernel.set_size, side == kSides ? stage : size});
    for (int word = first / 64; 64 * word < last; ++word) {
      const Word members = state[first_word + word];
      const auto add = [&](int index) {
        const bool is_negative = side == kSides && !(members >> index % 64 & 1);
        if (index >= first && index < last) indices.push_back(is_negative ? ~index : index);
      };
      for_each_bit(side == kIn ? members : side == kSides ? ~Word{0} : ~members, word, add);
    }
  }
}

Relation::Relation(const Matrix& matrix, Group group, Statistic statistic)
    : matrix_(&matrix), group_(group), statistic_(statistic), others_(matrix.others) {
  if (group.side == Group::kSides) return;
  std::iota(others_.begin(), others_.end(), 0);
  compute();
  for (const float value : values_) usual_ += value / matrix.items;
}

void Relation::update(const Kernel& kernel, const Word* state, const Children& children) {
  group_.list(kernel, state, children, matrix_->others, others_);
  compute();
}

void Relation::compute() {
  values_.assign(matrix_->items, statistic_ == kMean ? 0 : kFar);
  if (statistic_ == kMean) return add_rows(*matrix_, others_, values_.data());
  least_.assign(matrix_->items, kFar);
  const float sign = statistic_ == kMost ? -1 : 1;
  keep_two_least(*matrix_, others_, sign, least_.data(), values_.data());
  for (std::size_t item = 0; item < values_.size(); ++item) {
    const bool takes_second = statistic_ == kSecond && values_[item] < kFar / 2;
    const float value = takes_second ? values_[item] : least_[item];
    values_[item] = value < kFar / 2 ? sign * value : 0;
  }
}

}  // namespace hcp
