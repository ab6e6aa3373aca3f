#include "beam_layer.hpp"

#include <algorithm>

namespace hcp {
namespace {

// Trimming waits until the layer holds this many, so that it costs a constant for each state.
std::size_t room_for(std::size_t width) { return 2 * width + 16; }

std::size_t places_by_bound(Rank rank, std::size_t width) {
  return rank == Rank::kBound ? width : rank == Rank::kBoth ? width / 2 : 0;
}

}  // namespace

Layer::Layer(const Kernel& kernel, const Settings& settings, std::size_t width)
    : dominance_(kernel),
      words_(kernel.words),
      width_(width),
      bound_places_(places_by_bound(settings.beam_rank, width)),
      merges_(settings.merges) {
  nodes_.reserve(room_for(width));
  states_.reserve(room_for(width) * words_);
  places_.reserve(room_for(width));
}

std::size_t Layer::bytes_a_place(const Kernel& kernel) {
  return 2 * (sizeof(Node) + kernel.words * sizeof(Word) + sizeof(Place) + KeyTable::kBytesAKey);
}

void Layer::clear(std::size_t expected) {
  nodes_.clear();
  states_.clear();
  if (merges_) table_.reset(std::min(2 * expected, room_for(width_)));
  dropped_bound = kHopeless;
  has_overflowed_ = false;
}

Layer::Place Layer::by_bound(const Word* state, const Node& node, std::uint32_t index) const {
  return {node.estimate, dominance_.tie_break(state), index};
}

Layer::Place Layer::by_policy(const Node& node, std::uint32_t index) {
  return {key_of(-node.log_probability), node.estimate, index};
}

bool Layer::is_out_of_reach(const Word* state, const Node& node) const {
  if (!has_overflowed_) return false;
  if (bound_places_ > 0 && by_bound(state, node, UINT32_MAX) < last_by_bound_) return false;
  return bound_places_ == width_ || by_policy(node, UINT32_MAX) > last_by_policy_;
}

KeyTable::Slot& Layer::find(const Word* added, std::uint32_t hash) {
  return table_.find(hash,
                     [&](std::uint32_t index) { return dominance_.same_key(state(index), added); });
}

void Layer::add(const Word* state, const Node& node) {
  if (is_out_of_reach(state, node)) {
    dropped_bound = std::min(dropped_bound, node.bound);
    return;
  }
  std::uint32_t next = KeyTable::kNone;
  if (merges_) {
    const std::uint32_t hash = dominance_.hash(state);
    KeyTable::Slot& slot = find(state, hash);
    if (merge(state, node, slot)) return;
    next = slot.first;
    table_.put(slot, hash, nodes_.size());
  }
  nodes_.push_back(node);
  nodes_.back().next = next;
  states_.insert(states_.end(), state, state + words_);
  if (nodes_.size() == room_for(width_)) {
    trim();
    if (merges_) index_again();
  }
}

// Whether the newcomer is dominated, or has taken the place of a state that it dominates.
// The survivor keeps the higher probability, so that merging never hides the policy's favourite.
bool Layer::merge(const Word* added, const Node& node, KeyTable::Slot& slot) {
  Node* taken = nullptr;
  for (std::uint32_t* link = &slot.first; *link != KeyTable::kNone;) {
    Node& known = nodes_[*link];
    Word* known_state = &states_[*link * words_];
    const float likelier = std::max(known.log_probability, node.log_probability);
    if (!taken && dominance_.no_worse(known_state, added)) {
      known.log_probability = likelier;
      return true;
    }
    if (!dominance_.no_worse(added, known_state)) {
      link = &known.next;
    } else if (taken) {
      taken->log_probability = std::max(taken->log_probability, likelier);
      known.bound = kHopeless;
      *link = known.next;
    } else {
      known = {node.bound, node.estimate, likelier, node.origin, known.next};
      std::copy_n(added, words_, known_state);
      taken = &known;
      link = &known.next;
    }
  }
  return taken != nullptr;
}

void Layer::trim() {
  if (nodes_.size() > width_) choose_survivors();
  std::size_t kept = 0;
  for (std::size_t index = 0; index < nodes_.size(); ++index) {
    if (nodes_[index].bound == kHopeless) continue;
    if (kept != index) {
      nodes_[kept] = nodes_[index];
      std::copy_n(state(index), words_, &states_[kept * words_]);
    }
    ++kept;
  }
  nodes_.resize(kept);
  states_.resize(kept * words_);
}

void Layer::choose_survivors() {
  places_.clear();
  for (std::uint32_t index = 0; index < nodes_.size(); ++index) {
    if (nodes_[index].bound != kHopeless)
      places_.push_back(by_bound(state(index), nodes_[index], index));
  }
  if (places_.size() <= width_) return;
  has_overflowed_ = true;
  const auto by_policy_from = places_.begin() + bound_places_, end = places_.begin() + width_;
  if (bound_places_ > 0) {
    std::nth_element(places_.begin(), by_policy_from - 1, places_.end());
    last_by_bound_ = by_policy_from[-1];
  }
  if (bound_places_ < width_) {
    std::for_each(by_policy_from, places_.end(),
                  [this](Place& place) { place = by_policy(nodes_[place.index], place.index); });
    std::nth_element(by_policy_from, end - 1, places_.end());
    last_by_policy_ = end[-1];
  }
  std::for_each(end, places_.end(), [this](const Place& place) {
    dropped_bound = std::min(dropped_bound, nodes_[place.index].bound);
    nodes_[place.index].bound = kHopeless;
  });
}

void Layer::index_again() {
  table_.reset(room_for(width_));
  for (std::uint32_t index = 0; index < nodes_.size(); ++index) {
    const std::uint32_t hash = dominance_.hash(state(index));
    KeyTable::Slot& slot = find(state(index), hash);
    nodes_[index].next = slot.first;
    table_.put(slot, hash, index);
  }
}

}  // namespace hcp
