// A number that a state has, such as a field or the weight of a set, and its range on one instance.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "../kernel.hpp"

namespace hcp {

// A number for each item, and their usual size.
struct Column {
  std::vector<double> values;
  double unit = 1;

  double at(Word item) const { return std::size_t(item) < values.size() ? values[item] : 0; }
};

template <class Visit>
void for_each_bit(std::uint64_t bits, int word, Visit visit) {
  for (; bits; bits &= bits - 1) visit(64 * word + std::countr_zero(bits));
}

int first_word(const Kernel& kernel, int field);

class Quantity {
 public:
  // In the order of `Part` in hcp/policy/views/readings.py.
  enum Part { kPaid, kStep, kBound, kSum, kLeast, kMost, kSpread, kMembers, kMembersAhead };

  // `weights` is null where each member counts as 1, and else outlives this.
  Quantity(const Kernel& kernel, Part part, int field, const Column* weights);

  double of(const Kernel& kernel, const Word* state) const;
  // How far one entry of an array is above their mean, given their sum.
  double lead(const Word* state, double sum, Word index) const;
  // `before` is the parent's own.
  double change(const Kernel& kernel, const Word* parent, double before, const Word* child) const;

  Part part;
  // Its first value, the furthest from there that it gets, and its mean change where it changes.
  double start = 0, end = 0, step = 1;

 private:
  double number(Word word) const;
  double of_numbers(const Word* words) const;
  double weight(int member) const { return weights_ ? weights_->at(member) : 1; }

  int first_ = 0, words_ = 0;
  bool is_float_ = false;
  const Column* weights_;
};

// Sets the ranges from a few dives. They depend on the instance alone, and not on the pruning.
void measure(Kernel& kernel, std::span<Quantity> quantities);

}  // namespace hcp
