#include "beam.hpp"

#include <algorithm>
#include <cmath>

#include "../random.hpp"

namespace hcp {
namespace {

// Arrivals wait in an outbox that fits the cache. Threads want more work between two meetings.
constexpr std::size_t kArrivalsAlone = 256, kArrivalsTogether = 2048;
constexpr std::int64_t kWorkASlice = 400'000, kWorkAnArrival = 30;
constexpr std::size_t kNarrowestShard = 64;

// Keeps the order of numbers, to seven digits, in 32 bits.
Key coarse(double number) {
  const auto bits = std::bit_cast<std::int32_t>(static_cast<float>(number));
  return bits < 0 ? -(bits & INT32_MAX) : bits;
}

}  // namespace

Beam::Shard::Shard(Worker& worker, bool merges, int threads)
    : worker(worker), parents(worker.kernel->words), next(*worker.kernel, merges) {
  for (int thread = 0; thread < threads; ++thread) outboxes.emplace_back(worker.kernel->words);
}

Beam::Beam(Run& run, Worker* only) : run_(run), kernel_(*run.kernel), dominance_(kernel_) {
  const int threads = only ? 1 : run.threads();
  for (int thread = 0; thread < threads; ++thread) {
    shards_.emplace_back(only ? *only : run.worker(thread), run.settings.merges, threads);
  }
}

std::size_t Beam::widest(const Kernel& kernel, std::size_t bytes) {
  const std::size_t trail = kernel.stages * (sizeof(Origin) + 1);
  return std::clamp<std::size_t>(bytes / (Layer::bytes_a_place(kernel) + trail), 1, 1 << 29);
}

template <class Job>
void Beam::on_each_shard(Job job) {
  if (active_ == 1) return job(shards_[0]);
  run_.together([&](Worker& worker) {
    if (worker.thread < active_) job(shards_[worker.thread]);
  });
}

void Beam::start(const Word* state, const Plan& plan) {
  plan_ = plan;
  active_ = std::clamp<std::size_t>(plan.width / kNarrowestShard, 1, shards_.size());
  stage_ = state[kStage];
  depth_ = 0;
  is_open_ = stage_ < std::min(plan.last_stage, kernel_.stages);
  probes_first_ = false;
  dropped_bound_ = kHopeless;
  overflow_ = tied_ = places_ = 0;
  finish_ = {};
  shards_[0].worker.kernel->bound(state, 1, &bound_);
  for (Shard& shard : shards_) {
    shard.parents.cut_to(0);
    shard.origins.clear();
    shard.first_origin.clear();
    shard.finish = {};
  }
  shards_[0].parents.push({bound_, kUnbounded, 0, 0, {}, 0, 0}, state);
  for (int index = 0; index < active_; ++index) open_layer(shards_[index]);
}

void Beam::open_layer(Shard& shard) {
  shard.first_origin.push_back(shard.origins.size());
  shard.least_bound = shard.dropped_bound = kHopeless;
  for (std::size_t row = 0; row < shard.parents.size(); ++row) {
    shard.origins.push_back(shard.parents.node(row).origin);
    shard.least_bound = std::min(shard.least_bound, shard.parents.node(row).bound);
  }
  shard.expanded = shard.skipped = shard.generated = shard.dominated = shard.dropped = 0;
  const std::size_t width = (plan_.width + active_ - 1) / active_;
  const auto guided = static_cast<std::size_t>(std::ceil(plan_.guided_share * width));
  shard.next.open(width, guided, shard.parents.size());
}

bool Beam::advance(Key cutoff) {
  cutoff = std::min(cutoff, finish_.cost);
  on_each_shard([&](Shard& shard) { expand_some(shard, cutoff); });
  bool is_whole = true;
  for (int index = 0; index < active_; ++index) {
    const Shard& shard = shards_[index];
    if (shard.finish.cost < finish_.cost) finish_ = shard.finish;
    is_whole = is_whole && shard.expanded == shard.parents.size();
  }
  on_each_shard([&](Shard& shard) {
    const int index = active_ == 1 ? 0 : shard.worker.thread;
    for (int sender = 0; sender < active_; ++sender) {
      const Rows& arrivals = shards_[sender].outboxes[index];
      shard.next.add(arrivals);
      shard.worker.work += kWorkAnArrival * arrivals.size();
    }
    if (is_whole) shard.next.close(shard.parents);
  });
  if (is_whole) close_stage();
  return is_whole;
}

void Beam::expand_some(Shard& shard, Key cutoff) {
  for (Rows& outbox : shard.outboxes) outbox.cut_to(0);
  Worker& worker = shard.worker;
  const std::size_t most = active_ == 1 ? kArrivalsAlone : kArrivalsTogether / active_ + 16;
  const std::int64_t until = worker.work + kWorkASlice;
  // Where a child is seldom ranked above its parent, a parent out of reach has none within it.
  const bool skips = !plan_.ranking && kernel_.has_rising_estimates();
  for (; shard.expanded < shard.parents.size(); ++shard.expanded) {
    const Node& parent = shard.parents.node(shard.expanded);
    if (parent.bound >= cutoff) continue;
    if (skips && parent.estimate > shard.next.reach.by_bound.first) {
      shard.dropped_bound = std::min(shard.dropped_bound, parent.bound);
      ++shard.skipped;
      continue;
    }
    if (shard.outboxes[0].size() >= most || worker.work >= until || worker.must_pause()) return;
    expand(shard, shard.expanded, cutoff);
  }
}

void Beam::expand(Shard& shard, std::size_t row, Key cutoff) {
  Worker& worker = shard.worker;
  Children& children = worker.children;
  const Node& parent = shard.parents.node(row);
  const Word* parent_state = shard.parents.state(row);
  worker.generate(parent_state, plan_.barred);
  shard.generated += children.count;
  if (probes_first_) drop_dominated(shard);
  if (plan_.ranking) {
    worker.kernel->prune(cutoff, children);
  } else {
    worker.kernel->bound(children.state(0), children.count, children.bounds.data());
  }
  const Key* estimates = worker.estimates();
  if (plan_.ranking) {
    shard.merits.resize(children.count);
    plan_.ranking->judge(worker, parent_state, parent.merit, estimates, shard.merits.data());
  }

  // The shards' reaches are much alike, so its own spares it the hash of most children.
  const Layer::Reach reach = shard.next.reach;
  const auto id = static_cast<std::uint32_t>(row * active_ + (active_ == 1 ? 0 : worker.thread));
  const Key* bounds = children.bounds.data();
  const double* merits = plan_.ranking ? shard.merits.data() : nullptr;
  const Key floor = parent.bound;
  const bool may_finish = kernel_.ends_early || stage_ + 1 == kernel_.stages;
  Key dropped_bound = shard.dropped_bound;
  std::size_t dropped = 0;
  for (int child = 0, count = children.count; child < count; ++child) {
    const Key bound = std::max(bounds[child], floor), estimate = estimates[child];
    const double merit = merits ? merits[child] : 0;
    const bool is_live = bound < cutoff;
    // Most children end here, in a way that the processor can predict.
    if (!may_finish && (!is_live | reach.surely_excludes(estimate, merit))) {
      dropped_bound = std::min(dropped_bound, is_live ? bound : kHopeless);
      dropped += is_live;
      continue;
    }
    if (!is_live) continue;
    const Word* state = children.state(child);
    const Origin origin{id, children.actions[child]};
    if (kernel_.is_final(state)) {
      if (state[kCost] < shard.finish.cost) shard.finish = {state[kCost], origin, depth_};
      continue;
    }
    const Key tie = tie_break(parent, children, child);
    if (reach.excludes({bound, estimate, tie, merit, origin, 0, 0})) {
      dropped_bound = std::min(dropped_bound, bound);
      ++dropped;
      continue;
    }
    const std::uint32_t hash = dominance_.hash(state);
    shard.outboxes[owner(hash)].append(state) = {bound, estimate, tie, merit, origin, hash, 0};
  }
  shard.dropped_bound = dropped_bound;
  shard.dropped += dropped;
}

// Layers are only read while states are expanded, so any thread may look into any of them.
void Beam::drop_dominated(Shard& shard) {
  Children& children = shard.worker.children;
  shard.hashes.resize(children.count);
  for (int child = 0; child < children.count; ++child) {
    const std::uint32_t hash = shard.hashes[child] = dominance_.hash(children.state(child));
    shards_[owner(hash)].next.prefetch(hash);
  }
  shard.dominated += children.drop_if([&](int child) {
    const std::uint32_t hash = shard.hashes[child];
    return shards_[owner(hash)].next.dominates(children.state(child), hash);
  });
}

// Of two equal bounds, the one with more of its cost paid has less that is only hoped for. Then
// the plan's rule decides. Of two equal peaks, the path with lower steps has more slack.
Key Beam::tie_break(const Node& parent, const Children& children, int child) const {
  const Word* state = children.state(child);
  if (kernel_.takes_largest) return key_of(double_of(parent.tie) / 2 + children.steps[child]);
  const Key paid = coarse(-kernel_.cost(state[kCost])) * (Key{1} << 32) + (Key{1} << 31);
  switch (plan_.tie_break) {
    case TieBreak::kMostLeft:
      return paid + coarse(dominance_.load(state));
    case TieBreak::kLeastLeft:
      return paid - coarse(dominance_.load(state));
    case TieBreak::kFirstActions:
      return paid + (parent.tie & INT32_MAX) + (child > 0);
    case TieBreak::kChance:
      break;
  }
  const std::uint64_t path = parent.tie + plan_.seed;
  return paid + (Random::stream(path, children.actions[child]).next() & INT32_MAX);
}

double Beam::least_estimate() const {
  Key least = kHopeless;
  for (int index = 0; index < active_; ++index) {
    const Rows& rows = shards_[index].parents;
    for (std::size_t row = 0; row < rows.size(); ++row)
      least = std::min(least, rows.node(row).estimate);
  }
  return kernel_.cost(least);
}

void Beam::close_stage() {
  double kept = 0, dropped = 0, parents = 0, skipped = 0, generated = 0, merged = 0;
  for (int index = 0; index < active_; ++index) {
    const Shard& shard = shards_[index];
    dropped_bound_ = std::min({dropped_bound_, shard.dropped_bound, shard.next.dropped_bound});
    kept += shard.parents.size();
    dropped += shard.dropped + shard.next.dropped;
    parents += shard.expanded;
    tied_ += shard.next.tied;
    places_ += shard.next.contested;
    skipped += shard.skipped;
    generated += shard.generated;
    merged += shard.dominated + shard.next.merged;
  }
  if (kept > 0) overflow_ += std::log2((1 + dropped / kept) * parents / (parents - skipped));
  // A look-up is cheaper than most bounds, and pays where it often finds a better twin.
  probes_first_ = run_.settings.merges && kernel_.prunes_by_bound() && !plan_.ranking &&
                  merged > 0.4 * generated;
  ++depth_;
  ++stage_;
  on_each_shard([&](Shard& shard) { open_layer(shard); });
  bound_ = dropped_bound_;
  for (int index = 0; index < active_; ++index) {
    bound_ = std::min(bound_, shards_[index].least_bound);
  }
  is_open_ = kept > 0 && stage_ < plan_.last_stage;
}

Actions Beam::actions_to(std::size_t row) const {
  return depth_ == 0 ? Actions{} : actions_to(states().node(row).origin, depth_ - 1);
}

// `origin` leads on from a state at this depth.
Actions Beam::actions_to(Origin origin, std::size_t depth) const {
  Actions actions(depth + 1);
  for (std::size_t at = depth + 1; at-- > 0;) {
    actions[at] = origin.action;
    const Shard& shard = shards_[origin.parent % active_];
    origin = shard.origins[shard.first_origin[at] + origin.parent / active_];
  }
  return actions;
}

}  // namespace hcp
