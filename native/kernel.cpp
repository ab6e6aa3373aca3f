#include "kernel.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "escape.hpp"

namespace hcp {
namespace {

// A model's integer bound says "no solution" from here on, so totals have to stay below it.
constexpr Word kLargest = Word{1} << 61;
constexpr Word kSmall = kLargest / 2;

// What the initial entry returns. A reward is in the word of the cost.
enum Start { kNoReward, kWholeReward, kFloatReward, kDeadEnd };

Word address(const void* pointer) { return reinterpret_cast<Word>(pointer); }

std::vector<Field> with_sized_sets(std::vector<Field> fields, int set_words) {
  for (Field& field : fields)
    field.words = field.kind == Field::Kind::kSet ? set_words : field.words;
  return fields;
}

int count_words(const std::vector<Field>& fields) {
  int words = kFirstField;
  for (const Field& field : fields) words += field.words;
  return words;
}

}  // namespace

Kernel::Kernel(const Description& model)
    : stages(model.stages),
      actions(model.actions),
      set_size(model.set_size),
      set_words(std::max(1, (model.set_size + 63) / 64)),
      words(count_words(with_sized_sets(model.fields, set_words))),
      feature_count(model.feature_count),
      fields(with_sized_sets(model.fields, set_words)),
      sign(model.minimise ? 1 : -1),
      takes_largest(model.takes_largest),
      ends_early(model.ends_early),
      entries_(model.entries),
      monotone_(model.monotone || model.takes_largest),
      prunes_by_bound_(model.prunes_by_bound && model.entries.bound),
      dominance_(model.dominance),
      frame_{model.data, model.tables, actions, words, set_words, model.set_size, feature_count} {
  frame_[kStages] = stages;
  // Expanding by no action at all only reports the type of the rewards.
  Word none = 0;
  call("expand", entries_.expand, none, nullptr);
  floating = frame_[kFloat] != 0;
}

bool Kernel::call(const char* name, Entry entry, Word& result, const Word* state, Word b, Word c,
                  Word d) {
  void* exception = nullptr;
  std::int32_t status = 0;
  const Exit exit = Calls::of_this_thread().run(
      [&] { status = entry(&result, &exception, frame_, address(state), b, c, d); });
  if (exit == Exit::kReturned) return status == 0;
  if (exit == Exit::kCrashed) fail(name, kCrashCause, state);
  throw HookCut(name, {state, state + words});
}

void Kernel::initial(Word* state) {
  std::fill_n(state, words, 0);
  Word start = 0;
  if (!call("initial", entries_.initial, start, state)) fail("initial", "", state);
  Word reward = std::exchange(state[kCost], no_cost());
  if (start == kDeadEnd) {
    state[kCost] = kHopeless;
  } else if (start != kNoReward) {
    if (floating && start == kWholeReward) reward = std::bit_cast<Word>(double(reward));
    state[kCost] = cost_after(state, reward);
  } else if (is_final(state)) {
    state[kCost] = 0;  // even where the largest of no steps is asked for
  }
}

void Kernel::expand(const Word* state, Key cutoff, Children& children) {
  generate(state, nullptr, children);
  prune(cutoff, children);
}

void Kernel::generate(const Word* state, const std::uint8_t* barred, Children& children) {
  const std::size_t room = std::max(actions, 1);
  children.words = words;
  if (children.actions.size() < room || children.states.size() < room * words) {
    children.actions.resize(room);
    children.bounds.resize(room);
    children.steps.resize(room);
    children.states.resize(room * words);
  }
  std::int32_t* offered = children.actions.data();
  children.tested = offer(state, offered);
  if (barred) {
    const auto is_barred = [barred](std::int32_t action) { return barred[action] != 0; };
    children.tested = std::remove_if(offered, offered + children.tested, is_barred) - offered;
  }
  frame_[kDominance] = dominance_;
  frame_[kChained] = 0;
  children.count = advance(state, offered, children.tested, children.state(0));
  for (int child = 0; takes_largest && child < children.count; ++child) {
    children.steps[child] = step_cost(children.state(child)[kCost]);
  }
  add_costs(state, children.state(0), children.count);
}

void Kernel::prune(Key cutoff, Children& children) {
  bound(children.state(0), children.count, children.bounds.data());
  if (prunes_by_bound_)
    children.drop_if([&](int child) { return children.bounds[child] >= cutoff; });
}

int Kernel::offer(const Word* state, std::int32_t* offered) {
  if (!entries_.candidates) {
    std::iota(offered, offered + actions, 0);
    return actions;
  }
  Word count = 0;
  if (!call("candidates", entries_.candidates, count, state, address(offered))) {
    fail("candidates", "", state);
  }
  const auto is_action = [this](std::int32_t action) { return action >= 0 && action < actions; };
  if (count < 0 || count > actions || !std::all_of(offered, offered + count, is_action)) {
    fail("candidates", "candidates must list actions and return how many", state);
  }
  return static_cast<int>(count);
}

int Kernel::advance(const Word* state, std::int32_t* offered, int count, Word* children) {
  Word kept = 0;
  if (!call("expand", entries_.expand, kept, state, address(offered), count, address(children))) {
    fail("expand", "", state);
  }
  return static_cast<int>(kept);
}

bool Kernel::step(const Word* state, int action, Word* child) {
  if (action < 0 || action >= actions || state[kStage] >= stages) return false;
  std::int32_t offered = action;
  frame_[kDominance] = frame_[kChained] = 0;
  if (advance(state, &offered, 1, child) == 0) return false;
  add_costs(state, child, 1);
  return true;
}

int Kernel::follow(const Word* state, const std::int32_t* path, int count, Word* states) {
  count = std::min<Word>(count, stages - state[kStage]);
  frame_[kDominance] = 0;
  frame_[kChained] = 1;
  Word taken = 0;
  if (!call("expand", entries_.expand, taken, state, address(path), count, address(states))) {
    // One at a time, to name the state that fails.
    std::vector<Word> parent(state, state + words), child(words);
    parent[kCost] = no_cost();
    for (int i = 0; i < count && step(parent.data(), path[i], child.data()); ++i)
      parent.swap(child);
    fail("expand", "", parent.data());
  }
  for (Word i = 0; i < taken; ++i) {
    Word& reward = states[i * words + kCost];
    reward = std::bit_cast<Word>(step_cost(reward));
  }
  return static_cast<int>(taken);
}

void Kernel::add_costs(const Word* state, Word* children, int count) const {
  Word* const end = children + std::size_t(count) * words;
  const Key before = state[kCost];
  for (Word* child = children; child != end; child += words) {
    // Nearly always a sum of small integers, which needs none of the tests below.
    const Key step = static_cast<Key>(sign * static_cast<std::uint64_t>(child[kCost]));
    const bool is_plain = !floating && !takes_largest && step >= (monotone_ ? 0 : -kSmall) &&
                          step < kSmall && std::abs(before) < kSmall;
    child[kCost] = is_plain ? before + step : cost_after(state, child[kCost]);
    if (!is_plain && monotone_ && child[kCost] < before) {
      fail("expand", "MONOTONE is set, but a reward improves the total", state);
    }
  }
}

Key Kernel::cost_after(const Word* state, Word reward) const {
  Key cost;
  if (floating) {
    const double before = takes_largest ? 0 : double_of(state[kCost]);
    const double total = before + sign * std::bit_cast<double>(reward);
    if (!std::isfinite(total)) fail("expand", "a reward is not a finite number", state);
    cost = key_of(total);
  } else {
    const bool fits = reward > -kLargest && reward < kLargest;
    cost = fits ? (takes_largest ? 0 : state[kCost]) + sign * reward : kLargest;
    if (std::abs(cost) >= kLargest) fail("expand", "the rewards add up to 2**61 or more", state);
  }
  return takes_largest ? std::max(cost, state[kCost]) : cost;
}

void Kernel::bound(const Word* states, int count, Key* bounds) {
  if (prunes_by_bound_) return estimate(states, count, bounds);
  for (int i = 0; i < count; ++i, states += words) {
    bounds[i] = monotone_ || is_final(states) ? states[kCost] : kUnbounded;
  }
}

// The model's bound is never asked of a final state.
void Kernel::estimate(const Word* states, int count, Key* bounds) {
  const auto at = [&](int i) { return states + std::size_t(i) * words; };
  for (int first = 0, last; first < count; first = last) {
    last = first + 1;
    if (!entries_.bound || is_final(at(first))) {
      bounds[first] = at(first)[kCost];
      continue;
    }
    if (!ends_early) last = count;
    while (last < count && !is_final(at(last))) ++last;
    estimate_open(at(first), last - first, bounds + first);
  }
}

void Kernel::estimate_open(const Word* states, int count, Key* bounds) {
  Word is_float = 0;
  if (!call("bound", entries_.bound, is_float, states, count, address(bounds))) {
    // One at a time, to name the state that fails.
    for (int i = 0; i < count && count > 1; ++i)
      estimate_open(states + std::size_t(i) * words, 1, bounds);
    fail("bound", "", states);
  }
  const bool is_plain = !is_float && !floating && !takes_largest;
  for (int i = 0; i < count; ++i, states += words) {
    const Word rest = bounds[i];
    const bool is_small = rest > -kLargest && rest < kLargest;
    const Key bound =
        is_plain && is_small ? states[kCost] + sign * rest : bound_from(states, rest, is_float);
    bounds[i] = monotone_ ? std::max(bound, states[kCost]) : bound;
  }
}

Key Kernel::bound_from(const Word* state, Word remaining, bool is_float) const {
  const Key paid = takes_largest ? 0 : state[kCost];
  if (is_float || floating) {
    const double number = is_float ? std::bit_cast<double>(remaining) : double(remaining);
    const double rest = sign * number;
    if (std::isnan(rest)) fail("bound", "the bound is not a number", state);
    if (floating) return key_of(double_of(paid) + rest);
    if (std::abs(rest) >= double(kLargest)) return rest > 0 ? kHopeless : kUnbounded;
    return paid + round_bound_up(rest);
  }
  const Word rest = sign * std::clamp(remaining, -kLargest, kLargest);
  if (std::abs(rest) == kLargest) return rest > 0 ? kHopeless : kUnbounded;
  return paid + rest;
}

void Kernel::rule(const Word* state, const std::int32_t* offered, int count, Key* scores) {
  Word is_float = 0;
  if (!call("rule", entries_.rule, is_float, state, address(offered), count, address(scores))) {
    fail("rule", "", state, offered, count);
  }
  for (int i = 0; is_float && i < count; ++i) scores[i] = key_of(std::bit_cast<double>(scores[i]));
}

void Kernel::features(const Word* state, const std::int32_t* offered, int count, float* out) {
  std::fill_n(out, std::size_t(count) * feature_count, 0.0f);
  Word none = 0;
  if (entries_.features &&
      !call("features", entries_.features, none, state, address(offered), count, address(out))) {
    fail("features", "", state, offered, count);
  }
}

void Kernel::fail(const char* entry, const char* cause, const Word* state,
                  const std::int32_t* offered, int count) const {
  throw ModelFailure(entry, cause, {state, state + words}, {offered, offered + count});
}

}  // namespace hcp
