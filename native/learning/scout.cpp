#include "scout.hpp"

#include <algorithm>

namespace hcp {
namespace {

constexpr std::size_t kWidth = 16;
constexpr int kStagesAstray = 10;
constexpr double kReplayed = 0.7;

// With many actions, a state's children vary enough, and what lies further off is only noise.
bool has_few_actions(const Kernel& kernel) { return kernel.actions <= 10; }

}  // namespace

Scout::Scout(Run& run, int sampled, bool reports)
    : samples(run.kernel->stages + 1),
      run_(run),
      beam_(run, &run.worker()),
      own_(std::max<int>(1, sampled / 4)),
      others_(sampled - own_ - (has_few_actions(*run.kernel) ? sampled / 4 : 0)),
      strays_(sampled - own_ - others_),
      reports_(reports),
      random_(Random::stream(run.settings.seed, kLearning)) {}

Task Scout::explore(Ranking* ranking) {
  const Kernel& kernel = *run_.kernel;
  ranking_ = ranking;
  samples.swap(earlier_);
  samples.resize(earlier_.size());
  for (std::vector<Word>& states : samples) states.clear();
  std::vector<Word> root(kernel.words);
  run_.kernel->initial(root.data());
  seen_ = 0;
  straying_.clear();
  beam_.start(root.data(), {.width = kWidth, .ranking = this, .guided_share = ranking ? 1.0 : 0.0});
  while (beam_.is_open()) {
    if (beam_.advance(kHopeless)) {
      add_strays();
      add_beam_states();
    }
    co_yield Pause{};
  }
  for (std::size_t stage = 0; stage < samples.size(); ++stage)
    mix_in(earlier_[stage], samples[stage]);
  const bool is_solved = beam_.finish_cost() != kHopeless;
  outcome = {beam_.finish_cost(), is_solved ? 0 : kernel.stages + 1 - beam_.stage()};
  if (reports_ && outcome.cost < run_.best()) run_.propose(beam_.finish_actions());
}

// Reservoir sampling of the children. Among many, tournaments favour those that nearly got in.
void Scout::judge(Worker& worker, const Word* parent, double parent_merit, const Key* estimates,
                  double* merits) {
  const Children& children = worker.children;
  if (ranking_) {
    ranking_->judge(worker, parent, parent_merit, estimates, merits);
  } else {
    std::transform(estimates, estimates + children.count, merits,
                   [&](Key estimate) { return worker.kernel->cost(estimate); });
  }
  std::vector<Word>& kept = samples[parent[kStage] + 1];
  constexpr int kDraws = 6;
  for (int draw = 0; draw < std::min(children.count, kDraws); ++draw) {
    int child = draw;
    if (children.count > kDraws) {
      child = random_.below(children.count);
      for (int rivals = random_.below(children.count / 2); rivals > 0; --rivals) {
        const int rival = random_.below(children.count);
        if (merits[rival] < merits[child]) child = rival;
      }
    }
    const Word* state = children.state(child);
    if (worker.kernel->is_final(state)) continue;
    const int place = seen_ < others_ ? seen_ : random_.below(seen_ + 1);
    if (seen_++ < others_) kept.resize(kept.size() + children.words);
    if (place < others_) copy_state(state, children.words, &kept[place * children.words]);
  }
}

// A beam's states are soon all alike in what matters most, such as how much of a budget is left.
// Strays leave it and act at random for some stages, and so show what that is worth.
void Scout::add_strays() {
  const std::size_t words = run_.kernel->words;
  std::vector<Word>& kept = samples[beam_.stage()];
  const std::size_t children = kept.size() / words, walked = straying_.size() / words;
  if (children == 0) return;
  std::vector<Word> child(words);
  straying_.resize(strays_ * words);
  for (std::size_t stray = 0; stray < std::size_t(strays_); ++stray) {
    Word* state = &straying_[stray * words];
    const bool goes_on =
        stray < walked && random_.below(kStagesAstray) > 0 && stray_from(state, child.data());
    copy_state(goes_on ? child.data() : &kept[random_.below(children) * words], words, state);
    if (goes_on) kept.insert(kept.end(), child.begin(), child.end());
  }
}

bool Scout::stray_from(const Word* state, Word* child) {
  Kernel& kernel = *run_.kernel;
  for (int tries = 0; tries < 8; ++tries) {
    run_.worker().work += 30;
    if (kernel.step(state, random_.below(kernel.actions), child)) return !kernel.is_final(child);
  }
  return false;
}

// A fit to the last scout alone forgets why the one before it failed, and swings between the two.
void Scout::mix_in(const std::vector<Word>& earlier, std::vector<Word>& states) {
  const std::size_t words = run_.kernel->words, most = own_ + others_ + strays_;
  if (states.empty()) states = earlier;
  if (!has_few_actions(*run_.kernel)) return;
  for (std::size_t at = 0; at < earlier.size(); at += words) {
    if (random_.uniform() > kReplayed) continue;
    const std::size_t count = states.size() / words;
    std::size_t place = at / words;
    if (count < most) {
      states.resize(states.size() + words);
      copy_state(&states[(count - 1) * words], words, &states[count * words]);
      place = count - 1;
    }
    if (place + 1 < states.size() / words) copy_state(&earlier[at], words, &states[place * words]);
  }
}

void Scout::add_beam_states() {
  const Rows& rows = beam_.states();
  std::vector<Word>& kept = samples[beam_.stage()];
  // Where the sample holds every child, it holds the beam's too. A fit is centred on the last.
  const std::size_t count = std::exchange(seen_, 0) > others_ ? own_ : 1;
  for (std::size_t row = std::min(count, rows.size()); row-- > 0;) {
    kept.insert(kept.end(), rows.state(row), rows.state(row) + run_.kernel->words);
  }
}

}  // namespace hcp
