// Complete anytime beam search: passes of growing width, until one drops nothing that matters.
#include <algorithm>
#include <cmath>

#include "../searches.hpp"
#include "ties.hpp"

namespace hcp {
namespace {

constexpr std::int64_t kQuickPass = 1'500'000, kLongestLeap = 256, kLongPass = 4'000'000;
constexpr double kNearProof = 6;  // doublings of the width
// The places that a learned ranking gives away, where its scouts beat the plain one and where not.
constexpr double kTrustedShare = 0.9, kDoubtedShare = 0.3;

class Widening {
 public:
  Widening(Run& run, Sharing& sharing)
      : run_(run),
        sharing_(sharing),
        beam_(run),
        ties_(run, beam_),
        policy_(run.threads(), run.settings.temperature),
        root_(run.kernel->words) {}

  void search() {
    const std::size_t widest = Beam::widest(*run_.kernel, sharing_.search_memory());
    const std::size_t fixed = run_.settings.beam_width;
    if (fixed) sharing_.learn_first();
    run_.kernel->initial(root_.data());
    for (std::size_t width = fixed ? fixed : 1; !run_.is_over();) {
      const std::int64_t work_before = run_.work_of(kSearch);
      const Key best_before = run_.best();
      const std::int64_t tables_before = run_.kernel->tables_version();
      make_pass(std::min(width, widest));
      if (fixed && fixed <= widest) run_.stop(Reason::kSearchLimit);
      if (width >= widest) return;
      run_.refine();
      // While the tables still improve, a leap would be a long pass on a weak bound.
      const bool has_new_tables = run_.kernel->tables_version() != tables_before;
      quiet_passes_ = run_.best() == best_before && !has_new_tables ? quiet_passes_ + 1 : 0;
      const std::size_t factor = growth(width, run_.work_of(kSearch) - work_before);
      if (doublings_left_ >= 1 && ties_.is_due(width)) choose_tie_break(width);
      width *= factor;
    }
  }

 private:
  void make_pass(std::size_t width) {
    Plan plan = plan_for(width);
    plan.tie_break = ties_.winner();
    plan.seed = run_.settings.seed + width;
    beam_.start(root_.data(), plan);
    // Every solution that beats the best goes through the layer, or through a dropped state.
    run_.prove(beam_.bound());
    // States merged under one set of tables prove nothing beside those of another.
    const std::int64_t tables = run_.kernel->tables_version();
    std::int64_t improved_at = run_.work_of(kSearch);
    while (beam_.is_open() && !run_.is_over() && run_.kernel->tables_version() == tables) {
      if (beam_.advance(run_.best())) {
        report_finish();
        run_.prove(beam_.bound());
      }
      sharing_.take_turns();
      if (run_.work_of(kSearch) > improved_at + kLongPass) {
        improved_at = run_.work_of(kSearch);
        run_.improve();
      }
    }
    report_finish();
  }

  void choose_tie_break(std::size_t width) {
    for (Task trial = ties_.hold(width, root_.data()); !run_.is_over() && trial.resume();) {
      sharing_.take_turns();
    }
    sharing_.note_plain_beam(ties_.narrow_cost());
  }

  void report_finish() {
    if (beam_.finish_cost() < run_.best()) run_.found(beam_.finish_cost(), beam_.finish_actions());
  }

  Plan plan_for(std::size_t width) {
    const Learner* learner = sharing_.learner();
    const Rank rank = run_.settings.beam_rank;
    const bool has_policy = rank != Rank::kBound && !run_.settings.learns;
    // A pass that drops nothing needs no ranking.
    const bool may_be_last = doublings_left_ < 1 && !run_.settings.beam_width;
    if (learner && learner->best() && !may_be_last) {
      learned_ = learner->best();
      if (learner->helps()) return {width, learned_.get(), kTrustedShare};
      if (run_.settings.learns) return {width, learned_.get(), kDoubtedShare};
    }
    if (has_policy)
      return {width, &policy_, rank == Rank::kPolicy ? 1 : run_.worker().guide->blend().share};
    return {width};
  }

  // The width doubles, but leaps while passes are quick, or easy instances would be searched ten
  // times. It also leaps where only the proof is left to do, and the overflow says that it is near.
  std::size_t growth(std::size_t width, std::int64_t work_of_pass) {
    const double overflow = beam_.overflow(), doublings = std::log2(width);
    const double fall = (last_overflow_ - overflow) / (doublings - last_doublings_);
    if (width > 1) fall_ = fall_ > 0 ? (fall_ + std::max(fall, 0.0)) / 2 : std::max(fall, 0.0);
    last_overflow_ = overflow;
    last_doublings_ = doublings;
    const double left = width == 1 ? 0 : std::min(overflow / (fall_ + 1e-9), 100.0);
    sharing_.expect_proof_after(work_of_pass * std::exp2(left));

    std::size_t factor = std::clamp<std::int64_t>(kQuickPass / (work_of_pass + 1), 2, kLongestLeap);
    if (run_.settings.beam_rank != Rank::kBound && !run_.settings.learns) factor = 2;
    if (quiet_passes_ > 0 && left < kNearProof) {
      factor = std::max<std::size_t>(factor, quiet_passes_ > 1 ? 16 : 4);
    }
    doublings_left_ = width == 1 ? 1 : left + 2 - std::log2(factor);
    return factor;
  }

  Run& run_;
  Sharing& sharing_;
  Beam beam_;
  TieTrials ties_;
  PathProbability policy_;
  std::shared_ptr<ValueFunction> learned_;  // it stays the same for a pass
  std::vector<Word> root_;
  int quiet_passes_ = 0;  // since the best solution or the tables last changed
  double last_overflow_ = 0, last_doublings_ = 0, fall_ = 0, doublings_left_ = 1;
};

}  // namespace

void beam(Run& run, Sharing& sharing) {
  Widening(run, sharing).search();
  sharing.go_on_alone();
  run.stop(Reason::kMemoryLimit);
}

}  // namespace hcp
