#include "annealer.hpp"

#include <algorithm>
#include <cmath>

namespace hcp {
namespace {

constexpr int kTrialMoves = 600, kEnoughRises = 100, kWheel = 2048, kMovesABatch = 64;
constexpr std::int64_t kWorkAMove = 45, kWorkBetweenSharings = 1'000'000;

// The work in which the temperature falls `kCooling` times, and how that grows from run to run.
constexpr double kCooling = 8, kFirstAStage = 2e4, kSlower = 1.3;
constexpr double kLongestAPair = 1e5, kLongestAnyway = 1e8;
constexpr double kHotter = 1.7, kColder = 0.85;
// In temperatures: the energy's variance once frozen, how far a run must end from its start to
// have got away, and what a move between equal energies is worth.
constexpr double kFrozenVariance = 4, kAway = 3, kLevelWorth = 0.01;

// Some replays go on however far they lag, to show how far accepted ones do.
constexpr int kFirstSamples = 4, kPatientOneIn = 16;
constexpr double kSlackMargin = 1.5;
// The work that all moves share evenly, and how much of its record a move keeps at each sharing.
constexpr double kExplored = 0.15, kRemembered = 0.9;

}  // namespace

Annealer::Annealer(const Run& run, Worker& worker, const Habits& habits)
    : run_(run),
      worker_(worker),
      habits_(habits),
      path_(worker, habits),
      random_(Random::stream(run.settings.seed, kParts * worker.thread + kMoves)) {
  for (const Move& move : moves_for(*worker.kernel)) arms_.push_back({move});
  share_out();
}

void Annealer::step(std::int64_t work) {
  found.clear();
  cost_to_beat_ = worker_.kernel->cost(run_.best());
  for (const std::int64_t until = worker_.work + work; worker_.work < until;) {
    const std::int64_t before = worker_.work;
    if (!is_cooling_) restart();
    for (int move = 0; move < kMovesABatch && worker_.work < until; ++move) {
      if (worker_.must_pause()) return;
      try_move(arms_[wheel_[random_.below(wheel_.size())]], trial_moves_ > 0);
      if (trial_moves_ > 0 && (--trial_moves_ == 0 || rises_.size() == kEnoughRises)) calibrate();
    }
    if (trial_moves_ == 0) cool(worker_.work - before);
    if ((since_sharing_ += worker_.work - before) > kWorkBetweenSharings) share_out();
  }
}

// Over `length_` the temperature falls by a fixed factor. Once the energy hardly moves, the
// solution has frozen, and the run ends soon.
void Annealer::cool(std::int64_t work) {
  const double pace = std::min(0.25, 30.0 * work / length_), offset = path_.energy() - mean_;
  mean_ += pace * offset;
  variance_ += pace * (offset * offset - variance_);
  spent_ += work;
  const bool is_frozen = variance_ < kFrozenVariance * temperature_ * temperature_;
  frozen_for_ = is_frozen ? frozen_for_ + work : 0;
  temperature_ = hottest_ * std::pow(1 / kCooling, double(spent_) / length_);
  is_cooling_ = frozen_for_ < length_ / 8 && spent_ < 3 * length_;
}

// The heat settles where a run just gets away from the solution that it starts from.
void Annealer::restart() {
  if (length_ > 0) {
    const double change = (path_.energy() - first_energy_) / temperature_;
    if (change > kAway) hottest_ *= kColder;
    if (std::abs(change) <= kAway) hottest_ *= spent_ < 2 * length_ ? kHotter : kColder;
  }
  path_.reset(run_.best_actions());
  mean_ = first_energy_ = path_.energy();
  const double stages = run_.best_actions().size();
  const double longest = std::max(kLongestAPair * stages * stages, kLongestAnyway);
  length_ = std::min(std::max(kSlower * length_, kFirstAStage * stages), longest);
  spent_ = frozen_for_ = 0;
  is_cooling_ = true;
  temperature_ = hottest_;
  // The first descent changes the scale of the steps, and so does a new peak.
  trial_moves_ =
      runs_++ < 2 || worker_.kernel->takes_largest || !(hottest_ < 1e100) ? kTrialMoves : 0;
  rises_.clear();
}

void Annealer::calibrate() {
  trial_moves_ = 0;
  mean_ = path_.energy();
  const auto tenth = rises_.begin() + rises_.size() / 10;
  std::ranges::nth_element(rises_, tenth);
  temperature_ = hottest_ = rises_.empty() ? 1 : *tenth;
}

void Annealer::try_move(Arm& arm, bool calibrates) {
  const std::int64_t before = worker_.work;
  worker_.work += kWorkAMove;
  ++worker_.nodes;
  if (const auto span = make_move(arm.move, path_, *worker_.kernel, habits_, random_)) {
    const double allowed = calibrates ? 0 : -temperature_ * std::log(random_.uniform());
    const bool is_patient =
        calibrates || arm.samples < kFirstSamples || random_.below(kPatientOneIn) == 0;
    const double patience = is_patient ? INFINITY : allowed + kSlackMargin * arm.slack;
    const bool is_solution = path_.replay(span->from, span->to, arm.move.repair, patience);
    const double rise = path_.rise;
    if (is_solution && calibrates && rise > 1e-12 * std::abs(cost_to_beat_)) rises_.push_back(rise);
    if (is_solution && rise <= allowed && worker_.admits(path_.trial)) {
      if (is_patient && rise != 0) learn_slack(arm, path_.lag - allowed);
      path_.accept();
      arm.moved += std::abs(rise) + kLevelWorth * temperature_;
      if (rise < 0 && path_.cost() < cost_to_beat_) {
        cost_to_beat_ = path_.cost();
        found = path_.actions();
      }
    } else {
      path_.reject();
    }
  }
  arm.tries += 1;
  arm.work += worker_.work - before;
}

// It rises quickly and sinks slowly, so it covers nearly all moves that turn out to be accepted.
void Annealer::learn_slack(Arm& arm, double needed) {
  const double pace = needed > arm.slack ? (arm.samples < kFirstSamples ? 1 : 0.5) : 0.05;
  arm.slack += pace * (std::max(needed, 0.0) - arm.slack);
  ++arm.samples;
}

void Annealer::share_out() {
  since_sharing_ = 0;
  double yields = 1e-300, draws = 0;
  for (const Arm& arm : arms_) yields += arm.moved / arm.work;
  const auto weight = [&](const Arm& arm) {
    return (arm.moved / arm.work / yields + kExplored / arms_.size()) * arm.tries / arm.work;
  };
  for (const Arm& arm : arms_) draws += weight(arm);
  wheel_.clear();
  for (std::size_t index = 0; index < arms_.size(); ++index) {
    const double places = kWheel * weight(arms_[index]) / draws + random_.uniform();
    wheel_.insert(wheel_.end(), static_cast<std::size_t>(places), index);
  }
  for (Arm& arm : arms_) {
    if (arm.tries < 20) continue;
    arm.tries *= kRemembered;
    arm.work *= kRemembered;
    arm.moved *= kRemembered;
  }
}

}  // namespace hcp
