#include "inputs.hpp"

#include <algorithm>

namespace hcp {

Inputs::Inputs(const Kernel& kernel, const std::vector<Word>& states)
    : blank_(kernel.words), set_words_(kernel.set_words) {
  // An integer that could be an action, a stage or a member may be the name of one.
  const int values = std::max({kernel.actions, kernel.stages, kernel.set_size}) + 2;
  const std::size_t words = kernel.words;
  int word = kFirstField;
  for (const Field& field : kernel.fields) {
    if (field.kind == Field::Kind::kSet) {
      sets_.push_back({word, 0, {word, quantities_++}});
      for (std::size_t at = word + words; at < states.size(); at += words) {
        const bool is_same_stage = states[at - word + kStage] == states[at - word - words + kStage];
        if (is_same_stage && count_members(&states[at]) != count_members(&states[at - words])) {
          sets_.back().size.values = kernel.set_size + 2;
        }
      }
    }
    for (int entry = 0; entry < field.words && field.kind != Field::Kind::kSet; ++entry) {
      Number number{word + entry, quantities_++, field.kind == Field::Kind::kFloat};
      number.values = field.kind == Field::Kind::kInt ? values : 0;
      for (std::size_t at = number.word; at < states.size(); at += words) {
        if (!number.has_value(states[at])) number.values = 0;
      }
      numbers_.push_back(number);
    }
    word += field.words;
  }

  size_ = quantities_;
  const auto place = [this](int inputs) { return std::exchange(size_, size_ + inputs); };
  for (Number& number : numbers_) {
    constexpr int kMostInputs = 30'000;
    if (size_ + number.values > kMostInputs) number.values = 0;
    number.first = place(number.values);
  }
  for (Set& set : sets_) {
    set.first_bit = place(64 * set_words_);
    set.size.first = place(set.size.values);
  }
}

std::vector<double> Inputs::usual_changes(const std::vector<Word>& path) const {
  const std::size_t words = blank_.size();
  std::vector<double> units(words);
  for (const Number& number : numbers_) {
    double total = 0, changes = 0;
    for (std::size_t at = words; at < path.size(); at += words) {
      const double change = number.apart(&path[at], &path[at - words]);
      total += change;
      changes += change > 0;
    }
    units[number.word] = total > 0 ? changes / total : 1;
  }
  return units;
}

double Inputs::distance(const Word* a, const Word* b, const std::vector<double>& units) const {
  double total = 0;
  for (const Number& number : numbers_) {
    if (a[number.word] == b[number.word]) continue;
    total += number.values ? 1 : std::min(number.apart(a, b) * units[number.word], 1.0);
  }
  for (const Set& set : sets_) {
    for (int word = set.word; word < set.word + set_words_; ++word) {
      total += std::popcount<std::uint64_t>(a[word] ^ b[word]);
    }
  }
  return total;
}

}  // namespace hcp
