// How each item stands to a group of others by a matrix of the data, such as how far a city is
// from the nearest that is still unvisited.
#pragma once

#include <vector>

#include "../kernel.hpp"

namespace hcp {

// [other][item], in units of its usual entry.
struct Matrix {
  int others = 0, items = 0;
  std::vector<float> entries;

  float at(Word other, Word item) const {
    const bool is_inside = other >= 0 && other < others && item >= 0 && item < items;
    return is_inside ? entries[other * items + item] : 0;
  }
};

// Some of the indices from 0 to a size. An index is ahead if it is a later stage.
struct Group {
  // In the order of `Side` in hcp/policy/views/readings.py. `kSides` has all that is behind,
  // and counts those outside the set as negative.
  enum Side { kAll, kOffered, kAhead, kIn, kOut, kOutAhead, kSides } side = kAll;
  int first_word = 0;  // of the set

  // An index that counts as negative is listed as its complement, ~index.
  void list(const Kernel& kernel, const Word* state, const Children& children, int size,
            std::vector<int>& indices) const;
};

class Relation {
 public:
  enum Statistic { kMean, kLeast, kSecond, kMost };

  Relation(const Matrix& matrix, Group group, Statistic statistic);

  void update(const Kernel& kernel, const Word* state, const Children& children);
  float at(Word item) const { return std::size_t(item) < values_.size() ? values_[item] : 0; }
  int items() const { return matrix_->items; }
  int group_size() const { return static_cast<int>(others_.size()); }
  // The mean over all items, where the group is everything.
  float usual() const { return usual_; }

 private:
  void compute();

  const Matrix* matrix_;
  Group group_;
  Statistic statistic_;
  float usual_ = 0;
  std::vector<int> others_;
  std::vector<float> values_, least_;
};

}  // namespace hcp
