#include "layer.hpp"

#include <algorithm>

namespace hcp {
namespace {

// A newcomer meets at most this many states with its key. Longer chains are sorted and swept when
// the layer is trimmed, or a model with one key and many resources would take quadratic time.
constexpr int kLongestChain = 24;
constexpr std::size_t kSweptAgainst = 64;

// Trimming waits until the layer holds this many, so that it costs a constant for each state.
std::size_t room_for(std::size_t width) { return 2 * width + 16; }

template <class Iterator>
void sort_roughly(Iterator first, Iterator last, int halvings) {
  if (last - first <= 16) return std::sort(first, last);
  if (halvings == 0) return;
  const Iterator middle = first + (last - first) / 2;
  std::nth_element(first, middle, last);
  sort_roughly(first, middle, halvings - 1);
  sort_roughly(middle, last, std::max(halvings - 2, 0));
}

}  // namespace

Layer::Layer(const Kernel& kernel, bool merges)
    : dominance_(kernel), merges_(merges), rows_(kernel.words) {}

std::size_t Layer::bytes_a_place(const Kernel& kernel) {
  return 2 * (2 * Rows::bytes_a_row(kernel.words) + 2 * sizeof(Entry) + KeyTable::kBytesAKey);
}

void Layer::open(std::size_t width, std::size_t guided, std::size_t expected) {
  width_ = width;
  guided_ = guided;
  rows_.cut_to(0);
  if (merges_) table_.reset(std::min(2 * expected, room_for(width)));
  reach = {};
  if (guided == 0) reach = {.by_merit = {kNowhere, kNowhere}, .last_merit = -INFINITY};
  dropped_bound = kHopeless;
  dropped = merged = contested = tied = 0;
  has_long_chains_ = false;
}

KeyTable::Slot& Layer::find(const Word* state, std::uint32_t hash) {
  return table_.find(
      hash, [&](std::uint32_t row) { return dominance_.same_key(rows_.state(row), state); });
}

bool Layer::dominates(const Word* state, std::uint32_t hash) const {
  std::uint32_t row = const_cast<Layer*>(this)->find(state, hash).first;
  for (int met = 0; row != KeyTable::kNone && met < kLongestChain; ++met) {
    if (dominance_.no_worse(rows_.state(row), state)) return true;
    row = rows_.node(row).next;
  }
  return false;
}

// In a wide layer every slot and row is a cache miss, so each is fetched some arrivals ahead.
void Layer::add(const Rows& arrivals) {
  constexpr std::size_t kAhead = 6, kCached = 2048;
  const std::size_t count = arrivals.size();
  const bool fetches = merges_ && rows_.size() > kCached;
  for (std::size_t row = 0; row < count; ++row) {
    if (fetches && row + 2 * kAhead < count) prefetch(arrivals.node(row + 2 * kAhead).hash);
    if (fetches && row + kAhead < count) {
      const std::uint32_t likely = table_.guess(arrivals.node(row + kAhead).hash);
      if (likely != KeyTable::kNone) __builtin_prefetch(rows_.state(likely));
    }
    add(arrivals.node(row), arrivals.state(row));
  }
}

void Layer::add(const Node& node, const Word* state) {
  if (reach.excludes(node)) {
    dropped_bound = std::min(dropped_bound, node.bound);
    ++dropped;
    return;
  }
  std::uint32_t next = KeyTable::kNone;
  if (merges_) {
    KeyTable::Slot& slot = find(state, node.hash);
    if (slot.first != KeyTable::kNone && merge(node, state, slot)) {
      ++merged;
      return;
    }
    next = slot.first;
    table_.put(slot, node.hash, rows_.size());
  }
  rows_.push(node, state);
  rows_.node(rows_.size() - 1).next = next;
  if (rows_.size() == room_for(width_)) make_room();
}

// Whether the newcomer is dominated, or has taken the place of a state that it dominates.
// The survivor keeps the better merit, so that merging never hides the guide's favourite.
bool Layer::merge(const Node& node, const Word* added, KeyTable::Slot& slot) {
  Node* taken = nullptr;
  std::uint32_t* link = &slot.first;
  for (int met = 0; *link != KeyTable::kNone; ++met) {
    if (met == kLongestChain) {
      has_long_chains_ = true;
      break;
    }
    Node& known = rows_.node(*link);
    const Word* known_state = rows_.state(*link);
    const double merit = std::min(known.merit, node.merit);
    if (!taken && dominance_.no_worse(known_state, added)) {
      known.merit = merit;
      return true;
    }
    if (!dominance_.no_worse(added, known_state)) {
      link = &known.next;
    } else if (taken) {
      taken->merit = std::min(taken->merit, merit);
      known.bound = kHopeless;
      *link = known.next;
    } else {
      const std::uint32_t next = known.next;
      rows_.put(*link, node, added);
      known.merit = merit;
      known.next = next;
      taken = &known;
      link = &known.next;
    }
  }
  return taken != nullptr;
}

void Layer::sweep_long_chains() {
  if (!std::exchange(has_long_chains_, false)) return;
  table_.for_each_first([this](std::uint32_t first) { sweep(first); });
}

// In order of cost, only an earlier state can dominate a later one. With one resource the last
// one kept decides it.
void Layer::sweep(std::uint32_t first) {
  entries_.clear();
  for (std::uint32_t row = first; row != KeyTable::kNone; row = rows_.node(row).next) {
    entries_.push_back({{rows_.state(row)[kCost], dominance_.first_usage(rows_.state(row))}, row});
  }
  if (entries_.size() <= kLongestChain) return;
  std::sort(entries_.begin(), entries_.end());
  const std::size_t against = dominance_.resources() == 1 ? 1 : kSweptAgainst;
  std::size_t kept = 0;
  for (const Entry& entry : entries_) {
    Node& node = rows_.node(entry.row);
    for (std::size_t back = 1; back <= std::min(kept, against) && node.bound != kHopeless; ++back) {
      const std::uint32_t rival = entries_[kept - back].row;
      if (!dominance_.no_worse(rows_.state(rival), rows_.state(entry.row))) continue;
      rows_.node(rival).merit = std::min(rows_.node(rival).merit, node.merit);
      node.bound = kHopeless;
    }
    if (node.bound != kHopeless) entries_[kept++] = entry;
  }
}

// Leaves the survivors in `entries_`, and says whether any state did not fit.
bool Layer::choose_survivors() {
  entries_.clear();
  for (std::uint32_t row = 0; row < rows_.size(); ++row) {
    const Node& node = rows_.node(row);
    if (node.bound != kHopeless) entries_.push_back({{node.estimate, node.tie}, row});
  }
  if (entries_.size() <= width_) return false;
  const auto end = entries_.begin() + width_, guided = end - guided_;
  reach.by_bound = {kNowhere, kNowhere};
  if (guided_ < width_) {
    std::nth_element(entries_.begin(), guided - 1, entries_.end());
    reach.by_bound = guided[-1].place;
  }
  if (guided_ > 0) {
    std::for_each(guided, entries_.end(),
                  [this](Entry& entry) { entry.place = merit_place(rows_.node(entry.row)); });
    std::nth_element(guided, end - 1, entries_.end());
    reach.by_merit = end[-1].place;
    reach.last_merit = rows_.node(end[-1].row).merit;
  }
  std::for_each(end, entries_.end(), [this](const Entry& entry) {
    dropped_bound = std::min(dropped_bound, std::exchange(rows_.node(entry.row).bound, kHopeless));
  });
  dropped += entries_.size() - width_;
  entries_.resize(width_);
  return true;
}

void Layer::make_room() {
  sweep_long_chains();
  choose_survivors();
  if (merges_) table_.reset(room_for(width_));
  std::uint32_t kept = 0;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (rows_.node(row).bound == kHopeless) continue;
    if (kept != row) rows_.put(kept, rows_.node(row), rows_.state(row));
    if (merges_) {
      Node& node = rows_.node(kept);
      KeyTable::Slot& slot = find(rows_.state(kept), node.hash);
      node.next = slot.first;
      table_.put(slot, node.hash, kept);
    }
    ++kept;
  }
  rows_.cut_to(kept);
}

// With the best parents first, the next layer's reach is tight from the start.
void Layer::close(Rows& survivors) {
  sweep_long_chains();
  if (rows_.size() <= width_ && dropped == 0) return rows_.swap(survivors);
  if (choose_survivors() || guided_ == 0) {
    sort_roughly(entries_.begin(), entries_.end() - guided_, 4);
    sort_roughly(entries_.end() - guided_, entries_.end(), 3);
  }
  if (entries_.size() == width_) {
    const Place last = reach.by_bound;
    contested = width_ - guided_;
    tied = std::count_if(entries_.begin(), entries_.end() - guided_, [last](const Entry& entry) {
      return entry.place.first == last.first && entry.place.second >> 32 == last.second >> 32;
    });
    tied -= tied > 0;
  }
  if (2 * guided_ > width_) {
    std::rotate(entries_.begin(), entries_.end() - std::min(guided_, entries_.size()),
                entries_.end());
  }
  survivors.cut_to(0);
  for (const Entry& entry : entries_) survivors.push(rows_.node(entry.row), rows_.state(entry.row));
}

}  // namespace hcp
