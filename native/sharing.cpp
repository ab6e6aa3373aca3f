#include "sharing.hpp"

#include <algorithm>
#include <cmath>

namespace hcp {
namespace {

constexpr std::int64_t kSlice = 300'000;
constexpr double kGrace = 30e6;  // until this much work, every part counts as gaining
constexpr int kFirstSweeps = 12;

// Of the memory, the learner and the windows' beams get this much each.
std::size_t helpers_share(const Run& run) { return run.settings.memory / 10; }

}  // namespace

Sharing::Sharing(Run& run, Mix mix, bool has_beam)
    : run_(run), mix_(mix), policy_(run.threads(), run.settings.temperature) {
  const bool learns = run.settings.learns || (mix == Mix::kAuto && KNOB(LEARN, 1));
  if (learns && (has_beam || run.settings.learns)) {
    Ranking* first =
        run.settings.learns || run.settings.beam_rank == Rank::kBound ? nullptr : &policy_;
    learner_.emplace(run, helpers_share(run), has_beam && !run.settings.beam_width, first);
  }
  // An instance that is proved at once pays for none of this.
  next_turn_ = mix == Mix::kAuto ? 1'000'000 : mix == Mix::kLocal || learns ? 0 : INT64_MAX;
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

// The others have little to add where the gap is small, or the model improves its own solutions.
bool Sharing::expects_proof() const {
  const double best = run_.kernel->cost(run_.best()), bound = run_.kernel->cost(run_.bound());
  const bool is_close =
      run_.best() != kHopeless && best - bound < KNOB(CLOSE, 0.01) * std::abs(best);
  return is_close || run_.settings.improves ||
         work_to_proof_ < KNOB(HOPE, 1e10) + KNOB(HOPEX, 30) * run_.work();
}

double Sharing::freshness(std::int64_t last_gain) const {
  return std::min(1.0, std::max<double>(last_gain, kGrace) / run_.work());
}

double Sharing::weight(Part part) const {
  const double fresh = freshness(run_.last_gain(part));
  if (part == kSearch) {
    if (mix_ == Mix::kLocal) return run_.best() == kHopeless ? 1 : 0.01;
    if (mix_ == Mix::kSearchOnly) return 0.4;
    return (expects_proof() ? KNOB(PROOF, 30) : KNOB(BASE, 0.15)) + fresh;
  }
  if (part == kLearning) {
    // What it learns gains through the beam.
    const double through_search = learner_->helps() ? freshness(run_.last_gain(kSearch)) / 2 : 0;
    return KNOB(FLOOR, 0.05) +
           std::max({fresh, through_search,
                     freshness(learner_->last_gain()) / (mix_ == Mix::kAuto ? 3 : 1)});
  }
  return (part == kMoves ? KNOB(MOVES, 1) * (KNOB(MFLOOR, 0.2) + fresh)
                         : KNOB(WINDOWS, 1) * (KNOB(FLOOR, 0.05) + fresh));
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
  constexpr Part kHelpers[] = {kLearning, kMoves, kNeighbourhoods};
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
