#include "habits.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "../random.hpp"

namespace hcp {
namespace {

constexpr std::uint64_t kUnseen = 0, kNoChange = 1, kVaries = 2;
constexpr int kCheapest = 8;

}  // namespace

Task Habits::observe(Worker& worker, Actions solution) {
  Kernel& kernel = *worker.kernel;
  const auto is_set = [](const Field& field) { return field.kind == Field::Kind::kSet; };
  footprints_.assign(std::ranges::count_if(kernel.fields, is_set),
                     std::vector<std::uint64_t>(kernel.actions, kUnseen));
  cheap_after_.assign(kernel.actions, {});
  std::vector<Word> root(kernel.words), child(kernel.words);
  kernel.initial(root.data());
  std::vector<Word> state = root;
  for (const std::int32_t action : solution) {
    worker.generate(state.data());
    note_footprints(kernel, state.data(), worker.children);
    kernel.step(state.data(), action, child.data());
    state.swap(child);
    co_yield Pause{};
    // Straight after the start, the most actions are still open.
    const Word* after =
        kernel.step(root.data(), action, child.data()) ? child.data() : state.data();
    if (kernel.is_final(after) || !cheap_after_[action].empty()) continue;
    worker.generate(after);
    note_cheapest(action, worker.children);
    co_yield Pause{};
  }
  group(solution);
}

void Habits::note_footprints(const Kernel& kernel, const Word* state, const Children& children) {
  int first = kernel.words - static_cast<int>(footprints_.size()) * kernel.set_words;
  for (std::vector<std::uint64_t>& known : footprints_) {
    for (int child = 0; child < children.count; ++child) {
      std::uint64_t footprint = kNoChange;
      for (int word = first; word < first + kernel.set_words; ++word) {
        const std::uint64_t bits = state[word] ^ children.state(child)[word];
        if (bits) footprint = Random::stream(footprint + word, bits).next();
      }
      std::uint64_t& seen = known[children.actions[child]];
      seen = seen == kUnseen || seen == footprint ? footprint : kVaries;
    }
    first += kernel.set_words;
  }
}

void Habits::note_cheapest(int action, const Children& children) {
  if (children.count <= 2 * kCheapest) return;
  std::vector<int> order(children.count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::partial_sort(order, order.begin() + kCheapest, {}, [&](int child) {
    return std::tuple(children.state(child)[kCost], children.steps[child], child);
  });
  for (int rank = 0; rank < kCheapest; ++rank) {
    cheap_after_[action].push_back(children.actions[order[rank]]);
  }
}

void Habits::group(const Actions& solution) {
  const std::size_t count = cheap_after_.size();
  Actions sorted = solution;
  std::ranges::sort(sorted);
  const bool are_distinct = std::ranges::adjacent_find(sorted) == sorted.end();
  is_single_.assign(count, are_distinct);
  items_.resize(count);
  std::iota(items_.begin(), items_.end(), 0);
  twins_ = items_;

  const auto is_steady = [](std::uint64_t footprint) { return footprint > kVaries; };
  const auto steadiest = std::ranges::max_element(
      footprints_, {}, [&](const auto& known) { return std::ranges::count_if(known, is_steady); });
  if (steadiest == footprints_.end()) return;
  std::unordered_map<std::uint64_t, int> first_with;
  for (std::size_t action = 0; action < count; ++action) {
    if (!is_steady((*steadiest)[action])) continue;
    const int item = items_[action] =
        first_with.try_emplace((*steadiest)[action], action).first->second;
    std::swap(twins_[item], twins_[action]);
    is_single_[action] = true;
  }
  for (std::size_t action = 0; action < count; ++action) {
    if (twins_[action] != int(action) && cheap_after_[action].empty()) {
      cheap_after_[action] = cheap_after_[twins_[action]];
    }
  }
}

}  // namespace hcp
