#include "path.hpp"

#include <algorithm>

namespace hcp {
namespace {

constexpr double kSpread = 0.3;  // of the mean step's distance from the peak
constexpr int kLookAhead = 12, kMostMends = 40;

double step_of(const Word* state) { return std::bit_cast<double>(state[kCost]); }

}  // namespace

Path::Path(Worker& worker, const Habits& habits)
    : worker_(worker),
      kernel_(*worker.kernel),
      habits_(habits),
      words_(kernel_.words),
      states_((kernel_.stages + 1) * words_),
      trial_states_(states_.size()),
      parent_(words_),
      energies_(kernel_.stages + 1) {}

void Path::reset(const Actions& solution) {
  trial = actions_ = solution;
  const int length = static_cast<int>(solution.size());
  Word* root = row(states_, 0);
  kernel_.initial(root);
  const bool has_cost = root[kCost] != kUnbounded;
  root[kCost] = std::bit_cast<Word>(has_cost ? kernel_.cost(root[kCost]) : -INFINITY);
  worker_.follow(root, trial.data(), length, row(states_, 1));
  if (kernel_.takes_largest) {
    peak_ = cost();
    double below = 0;
    for (int stage = 1; stage <= length; ++stage) below += peak_ - step_of(row(states_, stage));
    spread_ = below > 0 ? kSpread * below / length : 1;
  }
  for (int stage = 0; stage <= length; ++stage) {
    energies_[stage] = (stage ? energies_[stage - 1] : 0) + energy_of(row(states_, stage));
  }
  positions_.assign(kernel_.actions, -1);
  index_positions(0, length, true);
}

double Path::cost() const {
  if (!kernel_.takes_largest) return energies_[actions_.size()];
  double peak = -INFINITY;
  for (std::size_t stage = 0; stage <= actions_.size(); ++stage) {
    peak = std::max(peak, step_of(&states_[stage * words_]));
  }
  return peak;
}

// Few moves change the largest step, so every step counts, and those near the peak count most.
double Path::energy_of(const Word* state) const {
  if (!kernel_.takes_largest) return step_of(state);
  const double base = std::max(0.0, 1 + (step_of(state) - peak_) / (8 * spread_));
  const double square = base * base, fourth = square * square;
  return fourth * fourth;
}

bool Path::replay(int from, int to, Repair repair, double patience) {
  from_ = from;
  to_ = to;
  lag = 0;
  const int length = static_cast<int>(actions_.size());
  const Word* state = row(states_, from);
  double energy = energies_[from];
  int stage = from, mends = 0;
  for (int batch = 2; !kernel_.is_final(state); batch = std::min(2 * batch, 12)) {
    const int listed = static_cast<int>(trial.size());
    if (stage == listed || (repair == Repair::kImprove && stage > from)) {
      if (repair == Repair::kNone || !substitute(stage, state)) return false;
      batch = 1;
    }
    if (stage <= to_ + 1) batch = std::min(batch, to_ + 2 - stage);  // it often rejoins there
    const int asked = std::min<int>(batch, trial.size() - stage);
    const int taken = worker_.follow(state, &trial[stage], asked, row(trial_states_, stage + 1));
    for (const int last = stage + taken; stage < last;) {
      state = row(trial_states_, ++stage);
      energy += energy_of(state);
      if (stage >= to_ && listed == length && rejoins(stage)) {
        replayed_to_ = stage;
        rise = energy - energies_[stage];
        return true;
      }
    }
    if (kernel_.is_final(state)) break;
    lag = std::max(lag, energy - energies_[std::min(stage, length)]);
    if (lag > patience) return false;
    if (taken < asked && (++mends > kMostMends || !mend(stage, state, repair))) return false;
  }
  replayed_to_ = stage;
  trial.resize(stage);
  rise = energy - energies_[length];
  return true;
}

bool Path::rejoins(int stage) {
  if (stage > static_cast<int>(actions_.size()) || trial.size() != actions_.size()) return false;
  const Word *old = row(states_, stage), *now = row(trial_states_, stage);
  for (std::size_t word = words_; word-- > kStage;) {
    if (old[word] != now[word]) return false;
  }
  return true;
}

bool Path::mend(int stage, const Word* state, Repair repair) {
  if (repair == Repair::kNone) return false;
  to_ = std::max(to_, stage + 1);
  const int listed = trial[stage];
  for (std::int32_t twin = habits_.twin(listed); twin != listed; twin = habits_.twin(twin)) {
    if (worker_.follow(state, &twin, 1, parent_.data()) == 0) continue;
    trial[stage] = twin;
    return true;
  }
  if (repair == Repair::kDefer) return defer(stage, state);
  if (repair != Repair::kDrop) return substitute(stage, state);
  trial.erase(trial.begin() + stage);
  to_ = INT32_MAX / 2;
  return true;
}

bool Path::defer(int stage, const Word* state) {
  const int end = std::min<int>(trial.size(), stage + kLookAhead);
  for (int later = stage + 1; later < end; ++later) {
    if (worker_.follow(state, &trial[later], 1, parent_.data()) == 0) continue;
    std::rotate(&trial[stage], &trial[later], &trial[later] + 1);
    to_ = std::max(to_, later + 1);
    return true;
  }
  return false;
}

bool Path::substitute(int stage, const Word* state) {
  copy_state(state, words_, parent_.data());
  parent_[kCost] = kernel_.no_cost();
  worker_.generate(parent_.data());
  const Children& children = worker_.children;
  const int listed = stage < static_cast<int>(trial.size()) ? trial[stage] : -1;
  std::tuple<Key, bool, int> best{kHopeless, true, -1};
  for (int child = 0; child < children.count; ++child) {
    const int action = children.actions[child];
    const std::tuple candidate{children.state(child)[kCost], action != listed, action};
    if (candidate >= best) continue;
    const auto is_same_item = [&](int other) {
      return habits_.item(other) == habits_.item(action);
    };
    const bool is_needed = action != listed && listed >= 0 && habits_.is_single(action) &&
                           std::any_of(trial.begin() + stage + 1, trial.end(), is_same_item);
    if (!is_needed) best = candidate;
  }
  const int action = std::get<2>(best);
  if (action < 0 || action == listed) return action >= 0;
  if (listed < 0) trial.emplace_back();
  trial[stage] = action;
  to_ = std::max(to_, stage + 1);
  return true;
}

void Path::accept() {
  const int length = static_cast<int>(trial.size());
  const bool is_resized = trial.size() != actions_.size();
  index_positions(from_, is_resized ? actions_.size() : replayed_to_, false);
  actions_.resize(length);
  std::copy(trial.begin() + from_, trial.begin() + replayed_to_, actions_.begin() + from_);
  index_positions(from_, replayed_to_, true);
  std::copy(row(trial_states_, from_) + words_, row(trial_states_, replayed_to_) + words_,
            row(states_, from_) + words_);
  for (int stage = from_ + 1; stage <= length; ++stage) {
    energies_[stage] = energies_[stage - 1] + energy_of(row(states_, stage));
  }
  worker_.work += 20 + (2 + words_) * (replayed_to_ - from_) + 2 * (length - from_);
}

void Path::reject() {
  const int length = static_cast<int>(actions_.size());
  const int end = trial.size() == actions_.size() ? std::min(to_, length) : length;
  trial.resize(length);
  std::copy(actions_.begin() + from_, actions_.begin() + end, trial.begin() + from_);
}

void Path::index_positions(int from, int to, bool present) {
  for (int stage = from; stage < to; ++stage) {
    positions_[habits_.item(actions_[stage])] = present ? stage : -1;
  }
}

}  // namespace hcp
