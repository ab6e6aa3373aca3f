#include "kernel.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "escape.hpp"

namespace hcp {
namespace {

// A model's integer bound says "no solution" from here on, so totals have to stay below it.
constexpr Word kLargest = Word{1} << 61;

Word address(const void* pointer) { return reinterpret_cast<Word>(pointer); }

int count_words(const std::vector<Field>& fields, int set_words) {
  int words = kFirstField;
  for (const Field& field : fields) words += field.kind == Field::Kind::kSet ? set_words : 1;
  return words;
}

}  // namespace

Kernel::Kernel(const Description& model)
    : stages(model.stages),
      actions(model.actions),
      set_words(std::max(1, (model.set_size + 63) / 64)),
      words(count_words(model.fields, set_words)),
      feature_count(model.feature_count),
      fields(model.fields),
      sign(model.minimise ? 1 : -1),
      entries_(model.entries),
      monotone_(model.monotone),
      prunes_by_bound_(model.prunes_by_bound && model.entries.bound),
      dominance_(model.dominance),
      frame_{model.data,     model.tables,  actions, words, set_words,
             model.set_size, feature_count, 0,       0} {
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
  Word none = 0;
  if (!call("initial", entries_.initial, none, state)) fail("initial", "", state);
}

void Kernel::expand(const Word* state, Key cutoff, Children& children) {
  const std::size_t room = std::max(actions, 1);
  children.words = words;
  if (children.actions.size() < room || children.states.size() < room * words) {
    children.actions.resize(room);
    children.bounds.resize(room);
    children.states.resize(room * words);
  }
  children.tested = offer(state, children.actions.data());
  frame_[kDominance] = dominance_;
  const int count = advance(state, children.actions.data(), children.tested, children.state(0));
  bound(children.state(0), count, children.bounds.data());
  children.count = count;
  if (!prunes_by_bound_) return;

  children.count = 0;
  for (int child = 0; child < count; ++child) {
    if (children.bounds[child] >= cutoff) continue;
    const int kept = children.count++;
    if (kept == child) continue;
    children.actions[kept] = children.actions[child];
    children.bounds[kept] = children.bounds[child];
    std::copy_n(children.state(child), words, children.state(kept));
  }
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
  for (Word child = 0; child < kept; ++child) {
    Word& reward = children[child * words + kCost];
    reward = cost_after(state, reward);
  }
  return static_cast<int>(kept);
}

bool Kernel::step(const Word* state, int action, Word* child) {
  if (action < 0 || action >= actions || state[kStage] >= stages) return false;
  std::int32_t offered = action;
  frame_[kDominance] = 0;
  return advance(state, &offered, 1, child) == 1;
}

Key Kernel::cost_after(const Word* state, Word reward) const {
  Key cost;
  if (floating) {
    const double total = double_of(state[kCost]) + sign * std::bit_cast<double>(reward);
    if (!std::isfinite(total)) fail("expand", "a reward is not a finite number", state);
    cost = key_of(total);
  } else {
    const bool fits = reward > -kLargest && reward < kLargest;
    cost = fits ? state[kCost] + sign * reward : kLargest;
    if (std::abs(cost) >= kLargest) fail("expand", "the rewards add up to 2**61 or more", state);
  }
  if (monotone_ && cost < state[kCost]) {
    fail("expand", "MONOTONE is set, but a reward improves the total", state);
  }
  return cost;
}

void Kernel::bound(const Word* states, int count, Key* bounds) {
  if (prunes_by_bound_) return estimate(states, count, bounds);
  const bool cost_is_bound = monotone_ || (count > 0 && states[kStage] == stages);
  for (int i = 0; i < count; ++i) {
    bounds[i] = cost_is_bound ? states[std::size_t(i) * words + kCost] : kUnbounded;
  }
}

void Kernel::estimate(const Word* states, int count, Key* bounds) {
  if (count == 0) return;
  if (!entries_.bound || states[kStage] == stages) {
    for (int i = 0; i < count; ++i) bounds[i] = states[std::size_t(i) * words + kCost];
    return;
  }
  Word is_float = 0;
  if (!call("bound", entries_.bound, is_float, states, count, address(bounds))) {
    // One at a time, to name the state that fails.
    for (int i = 0; i < count && count > 1; ++i)
      estimate(states + std::size_t(i) * words, 1, bounds);
    fail("bound", "", states);
  }
  for (int i = 0; i < count; ++i) {
    const Word* state = states + std::size_t(i) * words;
    bounds[i] = bound_from(state, bounds[i], is_float);
    if (monotone_) bounds[i] = std::max(bounds[i], state[kCost]);
  }
}

Key Kernel::bound_from(const Word* state, Word remaining, bool is_float) const {
  if (is_float || floating) {
    const double number = is_float ? std::bit_cast<double>(remaining) : double(remaining);
    const double rest = sign * number;
    if (std::isnan(rest)) fail("bound", "the bound is not a number", state);
    if (floating) return key_of(double_of(state[kCost]) + rest);
    if (std::abs(rest) >= double(kLargest)) return rest > 0 ? kHopeless : kUnbounded;
    return state[kCost] + round_bound_up(rest);
  }
  const Word rest = sign * std::clamp(remaining, -kLargest, kLargest);
  if (std::abs(rest) == kLargest) return rest > 0 ? kHopeless : kUnbounded;
  return state[kCost] + rest;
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
