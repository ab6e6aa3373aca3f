#include "ties.hpp"

#include <algorithm>
#include <tuple>

namespace hcp {
namespace {

constexpr std::size_t kNarrow = 16, kWiderEachTime = 4;
constexpr double kManyTies = 0.25;

std::size_t trial_width(std::size_t width) {
  return std::max(std::min(width / 4, kNarrow), width / 16);
}

}  // namespace

bool TieTrials::is_due(std::size_t width) const {
  return !run_.kernel->takes_largest && beam_.tied_share() > kManyTies && trial_width(width) > 0 &&
         trial_width(width) >= kWiderEachTime * last_width_;
}

// Of two passes that end alike, the better is the one whose bound rose later.
Task TieTrials::hold(std::size_t width, const Word* root) {
  last_width_ = trial_width(width);
  std::tuple<Key, int, double> best{kHopeless, 1, 0};
  for (const TieBreak rule : kTieBreaks) {
    beam_.start(root, {.width = last_width_, .tie_break = rule});
    double estimates = 0;
    while (beam_.is_open()) {
      if (beam_.advance(kHopeless) && beam_.is_open()) estimates += beam_.least_estimate();
      co_yield Pause{};
    }
    const Key cost = beam_.finish_cost();
    if (cost < run_.best()) run_.propose(beam_.finish_actions());
    if (last_width_ <= kNarrow) narrow_cost_ = std::min(narrow_cost_, cost);
    const std::tuple outcome{cost, cost == kHopeless ? -beam_.stage() : 0,
                             estimates / std::max(beam_.stage() - 1, 1)};
    if (outcome < best) std::tie(best, winner_) = std::pair(outcome, rule);
  }
}

}  // namespace hcp
