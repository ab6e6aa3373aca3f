#include "quantity.hpp"

#include <algorithm>
#include <cmath>

#include "../random.hpp"

namespace hcp {
namespace {

// Each dive takes the cheapest of this many valid actions, drawn at random.
constexpr int kRivals[] = {1, 2, 8, 8};
// Tries that a dive may make, so that it ends soon on a huge instance.
constexpr std::int64_t kMostTries = 2'000'000;

double usable(double value) { return std::isnan(value) ? 0 : std::clamp(value, -1e100, 1e100); }

}  // namespace

int first_word(const Kernel& kernel, int field) {
  int word = kFirstField;
  for (int before = 0; before < field; ++before) word += kernel.fields.at(before).words;
  return word;
}

Quantity::Quantity(const Kernel& kernel, Part part, int field, const Column* weights)
    : part(part), weights_(weights) {
  if (part < kSum) return;
  first_ = first_word(kernel, field);
  words_ = kernel.fields.at(field).words;
  is_float_ = kernel.fields[field].kind == Field::Kind::kFloat;
}

double Quantity::of(const Kernel& kernel, const Word* state) const {
  if (part < kSum) return usable(kernel.cost(state[kCost]));
  if (part < kMembers) return of_numbers(state + first_);
  const Word lowest = part == kMembersAhead ? state[kStage] : 0;
  double total = 0;
  for (int word = 0; word < words_; ++word) {
    for_each_bit(state[first_ + word], word,
                 [&](int member) { total += member >= lowest ? weight(member) : 0; });
  }
  return total;
}

double Quantity::number(Word word) const {
  return is_float_ ? usable(std::bit_cast<double>(word)) : static_cast<double>(word);
}

double Quantity::lead(const Word* state, double sum, Word index) const {
  return index >= 0 && index < words_ ? number(state[first_ + index]) - sum / words_ : 0;
}

double Quantity::of_numbers(const Word* words) const {
  if (words_ <= 1) return words_ ? number(words[0]) : 0;
  double sum = 0, least = INFINITY, most = -INFINITY;
  for (int index = 0; index < words_; ++index) {
    const double value = number(words[index]);
    sum += value;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (part != kSpread) return part == kSum ? sum : part == kLeast ? least : most;
  double spread = 0;
  for (int index = 0; index < words_; ++index)
    spread += std::abs(number(words[index]) - sum / words_);
  return spread;
}

double Quantity::change(const Kernel& kernel, const Word* parent, double before,
                        const Word* child) const {
  if (part != kMembers) return of(kernel, child) - before;
  double total = 0;
  for (int word = 0; word < words_; ++word) {
    const Word old = parent[first_ + word], now = child[first_ + word];
    for_each_bit(now & ~old, word, [&](int member) { total += weight(member); });
    for_each_bit(old & ~now, word, [&](int member) { total -= weight(member); });
  }
  return total;
}

void measure(Kernel& kernel, std::span<Quantity> quantities) {
  const std::size_t count = quantities.size();
  std::vector<Word> root(kernel.words), state, child(kernel.words), cheapest;
  kernel.initial(root.data());
  for (Quantity& each : quantities) each.start = each.end = each.of(kernel, root.data());
  std::vector<double> values(count), moved(count), moves(count);
  std::vector<int> order(kernel.actions);
  for (int action = 0; action < kernel.actions; ++action) order[action] = action;
  Random random = Random::stream(0, 0);
  double steps = 0;
  for (const int rivals : kRivals) {
    state = root;
    for (std::size_t at = 0; at < count; ++at) values[at] = quantities[at].start;
    for (std::int64_t tries = 0; tries < kMostTries && !kernel.is_final(state.data());) {
      int valid = 0;
      for (int at = 0; at < kernel.actions && valid < rivals; ++at, ++tries) {
        std::swap(order[at], order[at + random.below(kernel.actions - at)]);
        if (!kernel.step(state.data(), order[at], child.data())) continue;
        if (valid++ == 0 || child[kCost] < cheapest[kCost]) cheapest = child;
      }
      if (valid == 0) break;
      ++steps;
      for (std::size_t at = 0; at < count; ++at) {
        Quantity& each = quantities[at];
        const double change = each.change(kernel, state.data(), values[at], cheapest.data());
        values[at] += change;
        moved[at] += std::abs(change);
        moves[at] += change != 0;
        if (std::abs(values[at] - each.start) > std::abs(each.end - each.start)) {
          each.end = values[at];
        }
      }
      state.swap(cheapest);
    }
  }
  for (std::size_t at = 0; at < count; ++at) {
    Quantity& each = quantities[at];
    if (moves[at] == 0) continue;
    // Costs are shared out over all steps, so that their unit times the stages is a total.
    each.step = moved[at] / (each.part < Quantity::kSum ? steps : moves[at]);
    if (each.part == Quantity::kStep) each.step = std::abs(each.end - each.start);
  }
}

}  // namespace hcp
