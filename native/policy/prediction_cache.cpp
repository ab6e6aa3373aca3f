#include "prediction_cache.hpp"

#include <algorithm>
#include <cstring>

namespace hcp {
namespace {

constexpr std::size_t kHeader = 2, kFirstSlots = 256;
// Entries get a third of the memory: the rest is for slots, and for both while they grow.
constexpr std::size_t kBytesAnEntryNumber = 3 * sizeof(std::uint32_t);

std::size_t hash(const std::uint32_t* key, std::size_t size) {
  std::uint64_t mixed = size;
  for (std::size_t i = 0; i < size; ++i) {
    mixed = (mixed ^ key[i]) * 0x9e3779b97f4a7c15;
    mixed ^= mixed >> 32;
  }
  return mixed;
}

std::size_t size_of(const std::uint32_t* entry) { return kHeader + entry[0] + entry[1]; }

const std::uint32_t* look_up(const PredictionTable& table, const std::uint32_t* key,
                             std::size_t size) {
  if (table.slot_count == 0) return nullptr;
  for (std::size_t slot = hash(key, size);; ++slot) {
    const std::uint32_t place = table.slots[slot & (table.slot_count - 1)];
    if (place == 0) return nullptr;
    const std::uint32_t* entry = table.entries + place;
    if (entry[0] == size && std::equal(key, key + size, entry + kHeader)) return entry;
  }
}

}  // namespace

PredictionCache::PredictionCache(std::size_t bytes, PredictionTable earlier)
    : capacity_(std::min<std::size_t>(bytes / kBytesAnEntryNumber, UINT32_MAX)),
      earlier_(earlier) {}

PredictionTable PredictionCache::own() const {
  return {slots_.data(), slots_.size(), entries_.data(), entries_.size()};
}

bool PredictionCache::find(const Key& key, float* scores) const {
  const std::uint32_t* entry = look_up(own(), key.data(), key.size());
  if (!entry) entry = look_up(earlier_, key.data(), key.size());
  if (entry) std::memcpy(scores, entry + kHeader + entry[0], entry[1] * sizeof(float));
  return entry != nullptr;
}

void PredictionCache::insert(const Key& key, const float* scores, int count) {
  if (append(key.data(), key.size(), scores, count)) return;
  std::fill(slots_.begin(), slots_.end(), 0);
  entries_.resize(1);
  stored_ = 0;
  traded_ = 1;
  append(key.data(), key.size(), scores, count);
}

PredictionTable PredictionCache::merged() {
  for (std::size_t place = 1; place < earlier_.entry_count;) {
    const std::uint32_t *entry = earlier_.entries + place, *key = entry + kHeader;
    if (!look_up(own(), key, entry[0]) && !append(key, entry[0], key + entry[0], entry[1])) break;
    place += size_of(entry);
  }
  return own();
}

std::vector<std::uint32_t> PredictionCache::trade(std::span<const std::uint32_t> foreign,
                                                  std::size_t most) {
  std::size_t end = traded_;
  while (end < entries_.size() && end + size_of(&entries_[end]) <= traded_ + most) {
    end += size_of(&entries_[end]);
  }
  std::vector<std::uint32_t> fresh(entries_.begin() + traded_, entries_.begin() + end);
  for (std::size_t place = 0; place < foreign.size(); place += size_of(&foreign[place])) {
    const std::uint32_t *entry = &foreign[place], *key = entry + kHeader;
    if (!look_up(own(), key, entry[0]) && !append(key, entry[0], key + entry[0], entry[1])) break;
  }
  traded_ = entries_.size();
  return fresh;
}

bool PredictionCache::append(const std::uint32_t* key, std::uint32_t key_size, const void* scores,
                             std::uint32_t count) {
  const std::size_t place = entries_.size(), end = place + kHeader + key_size + count;
  if (end > capacity_) return false;
  if (2 * ++stored_ > slots_.size()) {
    slots_.assign(std::max(kFirstSlots, 2 * slots_.size()), 0);
    for (std::size_t old = 1; old < place; old += size_of(&entries_[old])) index(old);
  }
  if (end > entries_.capacity()) entries_.reserve(std::min(2 * end, capacity_));
  entries_.resize(end);
  entries_[place] = key_size;
  entries_[place + 1] = count;
  std::copy_n(key, key_size, &entries_[place + kHeader]);
  std::memcpy(&entries_[end - count], scores, count * sizeof(float));
  index(place);
  return true;
}

void PredictionCache::index(std::size_t place) {
  std::size_t slot = hash(&entries_[place + kHeader], entries_[place]);
  while (slots_[slot & (slots_.size() - 1)]) ++slot;
  slots_[slot & (slots_.size() - 1)] = static_cast<std::uint32_t>(place);
}

}  // namespace hcp
