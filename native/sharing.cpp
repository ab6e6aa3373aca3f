#include "sharing.hpp"

#include <algorithm>
#include <cmath>

namespace hcp {
namespace {

constexpr std::int64_t kSlice = 300'000, kHeadStart = 1'000'000, kHeadStartWithImprove = 20'000'000;
constexpr double kGrace = 30e6;  // until this much work, every part counts as gaining
constexpr int kFirstSweeps = 12;
constexpr Part kHelpers[] = {kLearning, kMoves, kNeighbourhoods};

// Work is shared in proportion to weights. A part that has just gained has 1 more than its least.
// An annealing takes long to gain, and a tree cannot tell how far off its proof is.
constexpr double kLeastWeight = 0.05, kLeastForMoves = 0.2, kLeastForBeam = 0.15, kLeastForTree = 1;
constexpr double kSearchNearProof = 30, kSearchBesideImprove = 400;
constexpr double kSearchBesideLearning = 0.4, kSearchInLocal = 0.01;
// A proof is near within this much work, plus this many times the work so far.
constexpr double kNearWork = 1e10, kNearFactor = 30, kSmallGap = 0.01;
// The weight of a bound that has just closed this much of the gap.
constexpr double kRisingBound = 3, kGoodRise = 0.15;

// Of the memory, the learner and the windows' beams get this much each.
std::size_t helpers_share(const Run& run) { return run.settings.memory / 10; }

}  // namespace

Sharing::Sharing(Run& run, Mix mix, bool has_beam)
    : run_(run), mix_(mix), has_beam_(has_beam), policy_(run.threads(), run.settings.temperature) {
  const bool learns = run.settings.learns || mix == Mix::kAuto;
  if (learns && (has_beam || run.settings.learns)) {
    Ranking* first =
        run.settings.learns || run.settings.beam_rank == Rank::kBound ? nullptr : &policy_;
    const bool widens = has_beam && !run.settings.beam_width;
    learner_.emplace(run, helpers_share(run), widens, first);
    // Beside local search they add nothing.
    learner_->makes_cautious_passes = mix == Mix::kSearchOnly && widens;
  }
  // An instance that is proved at once pays for none of this.
  const std::int64_t head_start = run.settings.improves ? kHeadStartWithImprove : kHeadStart;
  next_turn_ = mix == Mix::kAuto ? head_start : mix == Mix::kLocal || learns ? 0 : INT64_MAX;
}

std::size_t Sharing::search_memory() const {
  const int helpers = learner_.has_value() + (mix_ != Mix::kSearchOnly);
  return run_.settings.memory - helpers * helpers_share(run_);
}

void Sharing::learn_first() {
  if (!is_ready(kLearning)) return;
  const Clock::time_point start = Clock::now();
  run_.turn_to(kLearning);
  while (learner_->sweeps() < kFirstSweeps && !run_.is_over()) {
    const bool is_half_spent = run_.nodes() > run_.limits.node_limit / 2 ||
                               Clock::now() - start > run_.limits.deadline() - Clock::now();
    if (is_half_spent) break;
    learner_->step();
  }
  run_.turn_to(kSearch);
  next_turn_ = INT64_MAX;
}

// The others have the less to add, the smaller the gap is, and little where the model improves its
// own solutions as well as they do. A bound that has just risen well may close the gap yet.
double Sharing::prospects() const {
  const bool is_near = work_to_proof_ < kNearWork + kNearFactor * run_.work();
  if (run_.settings.improves && !helpers_gain()) return kSearchBesideImprove;
  if (is_near) return kSearchNearProof;
  if (!has_gap()) return 0;
  const double best = run_.kernel->cost(run_.best()), bound = run_.kernel->cost(run_.bound());
  const double closeness = std::min(1.0, kSmallGap * std::abs(best) / (best - bound + 1e-300));
  return kSearchNearProof * closeness * closeness + kRisingBound * last_rise_ / run_.work();
}

bool Sharing::helpers_gain() const {
  return std::ranges::any_of(kHelpers,
                             [&](Part part) { return 3 * run_.last_gain(part) > run_.work(); });
}

bool Sharing::has_gap() const { return run_.best() != kHopeless && run_.bound() != kUnbounded; }

void Sharing::note_rise() {
  if (!has_gap()) return;
  const double best = run_.kernel->cost(run_.best()), bound = run_.kernel->cost(run_.bound());
  if (risen_to_ && bound - *risen_to_ < kGoodRise * (best - *risen_to_)) return;
  last_rise_ = risen_to_ ? run_.work() : 0;
  risen_to_ = bound;
}

double Sharing::freshness(std::int64_t last_gain) const {
  return std::min(1.0, std::max<double>(last_gain, kGrace) / run_.work());
}

double Sharing::weight(Part part) const {
  const double fresh = freshness(run_.last_gain(part));
  if (part == kMoves) return kLeastForMoves + fresh;
  if (part == kNeighbourhoods) return kLeastWeight + fresh;
  if (part == kLearning) {
    // What it learns gains through the beam, and a better scout promises such a gain.
    const double through_search = learner_->helps() ? freshness(run_.last_gain(kSearch)) / 2 : 0;
    const double promise = freshness(learner_->last_gain()) / (mix_ == Mix::kAuto ? 3 : 1);
    return kLeastWeight + std::max({fresh, through_search, promise});
  }
  if (mix_ == Mix::kLocal) return run_.best() == kHopeless ? 1 : kSearchInLocal;
  if (mix_ == Mix::kSearchOnly) return kSearchBesideLearning;
  return fresh + prospects() + (has_beam_ ? kLeastForBeam : kLeastForTree);
}

bool Sharing::is_ready(Part part) const {
  // Each of them keeps a few states for every stage.
  const Kernel& kernel = *run_.kernel;
  const double path_bytes = (kernel.stages + 1.0) * kernel.words * sizeof(Word);
  if (8 * path_bytes * run_.threads() > helpers_share(run_)) return false;
  if (part == kLearning) return learner_.has_value();
  return mix_ != Mix::kSearchOnly && run_.best_actions().size() > 1;
}

void Sharing::catch_up() {
  const std::int64_t searched = run_.work_of(kSearch) + run_.work_of(kOutside) - searched_;
  searched_ += searched;
  note_rise();
  give_turns(searched / weight(kSearch));
  // Longer turns spare the cache, and shorter ones bring the first gains sooner.
  next_turn_ = run_.work() + std::clamp<std::int64_t>(searched_ / 64, 20'000, 4'000'000);
}

void Sharing::go_on_alone() {
  if (!is_ready(kMoves)) return;
  const bool has_deadline = run_.limits.deadline() - Clock::now() < std::chrono::years(1);
  const auto is_gaining = [&] { return run_.work() < 2 * run_.last_gain(run_.finder()); };
  while (!run_.is_over() && (has_deadline || is_gaining())) give_turns(10 * kSlice);
}

void Sharing::give_turns(double pace) {
  for (const Part part : kHelpers) due_[part] += is_ready(part) ? pace * weight(part) : 0;
  while (!run_.is_over()) {
    const Part part =
        *std::ranges::max_element(kHelpers, {}, [&](Part each) { return due_[each]; });
    if (due_[part] <= 0) break;
    const std::int64_t before = run_.work();
    run_.turn_to(part);
    step(part);
    due_[part] -= std::max<std::int64_t>(run_.work() - before, 100);
  }
  run_.turn_to(kSearch);
}

void Sharing::step(Part part) {
  if (part == kLearning) return learner_->step();
  if (!has_habits()) return;
  if (part == kMoves) return step_each(annealers_);
  for (Windows& each : windows_) {
    each.ranking = learner_ && learner_->helps() ? learner_->best() : nullptr;
  }
  step_each(windows_);
}

bool Sharing::has_habits() {
  if (!annealers_.empty()) return true;
  if (!observing_) observing_.emplace(habits_.observe(run_.worker(), run_.best_actions()));
  if (observing_->resume()) return false;
  for (int thread = 0; thread < run_.threads(); ++thread) {
    annealers_.emplace_back(run_, run_.worker(thread), habits_);
    windows_.emplace_back(run_, run_.worker(thread), habits_, helpers_share(run_) / run_.threads());
  }
  return true;
}

template <class Searcher>
void Sharing::step_each(std::deque<Searcher>& searchers) {
  run_.together([&](Worker& worker) { searchers[worker.thread].step(kSlice); });
  for (const Searcher& searcher : searchers) {
    if (!searcher.found.empty()) run_.propose(searcher.found);
  }
}

}  // namespace hcp
