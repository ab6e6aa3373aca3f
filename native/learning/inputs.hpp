// A state as the numbers that a value function reads: each set's bits and size, each field, and a
// one-hot of each size and small integer. Only differences between two states are ever listed.
#pragma once

#include <bit>
#include <cmath>
#include <vector>

#include "../kernel.hpp"

namespace hcp {

class Inputs {
 public:
  // Input 0 is the model's bound on what is still to come.
  static constexpr int kBoundInput = 0;

  // The states, end to end, show which integers are small and which sizes follow from the stage.
  Inputs(const Kernel& kernel, const std::vector<Word>& states);

  int size() const { return size_; }
  // The inputs below this are quantities, and the others are 0 or 1.
  int quantities() const { return quantities_; }
  // The state whose fields are all zero, which others are measured from.
  const Word* blank() const { return blank_.data(); }

  // Calls `visit(input, change)` for each input in which the two states differ.
  template <class Visit>
  void for_each_change(const Word* from, const Word* to, Visit visit) const {
    for (const Number& number : numbers_) {
      const Word before = from[number.word], after = to[number.word];
      if (before == after) continue;
      if (number.is_float) {
        visit(number.quantity, finite(after) - finite(before));
      } else {
        number.visit_change(before, after, visit);
      }
    }
    for (const Set& set : sets_) {
      int growth = 0;
      for (int word = 0; word < set_words_; ++word) {
        const Word after = to[set.word + word];
        for (std::uint64_t bits = from[set.word + word] ^ after; bits; bits &= bits - 1) {
          const int bit = std::countr_zero(bits), change = (after >> bit & 1) * 2 - 1;
          visit(set.first_bit + 64 * word + bit, static_cast<double>(change));
          growth += change;
        }
      }
      if (growth == 0 || set.size.values == 0) continue;
      const int before = count_members(from + set.word);
      set.size.visit_change(before, before + growth, visit);
    }
  }

  // For each number, one over its mean change, where it changes, along a path of states.
  std::vector<double> usual_changes(const std::vector<Word>& path) const;
  // Counts the members and numbers that differ; a quantity less, if by less than its usual change.
  double distance(const Word* a, const Word* b, const std::vector<double>& units) const;

 private:
  struct Number {
    int word, quantity;
    bool is_float = false;
    int first = 0, values = 0;  // of its one-hot, from -1, which often stands for "none"

    double apart(const Word* a, const Word* b) const {
      return std::abs(is_float ? finite(a[word]) - finite(b[word])
                               : static_cast<double>(a[word]) - static_cast<double>(b[word]));
    }
    bool has_value(Word value) const { return value >= -1 && value < values - 1; }
    template <class Visit>
    void visit_change(Word before, Word after, Visit& visit) const {
      visit(quantity, static_cast<double>(after) - static_cast<double>(before));
      if (has_value(before)) visit(first + static_cast<int>(before) + 1, -1.0);
      if (has_value(after)) visit(first + static_cast<int>(after) + 1, 1.0);
    }
  };
  struct Set {
    int word, first_bit;
    Number size;
  };

  static double finite(Word word) {
    const double number = std::bit_cast<double>(word);
    return std::abs(number) < 1e100 ? number : 0;
  }
  int count_members(const Word* set) const {
    int count = 0;
    for (int word = 0; word < set_words_; ++word) count += std::popcount<std::uint64_t>(set[word]);
    return count;
  }

  std::vector<Number> numbers_;
  std::vector<Set> sets_;
  std::vector<Word> blank_;
  int set_words_, size_ = 0, quantities_ = 1;
};

}  // namespace hcp
