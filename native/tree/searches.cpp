// The searches on Gecode differ only in the passes that they make.
#include "../searches.hpp"

#include <bit>

#include "tree.hpp"

namespace hcp {
namespace {

// 1, 1, 2, 1, 1, 2, 4, ..., from index 1.
std::int64_t luby(std::uint64_t index) {
  while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
  return static_cast<std::int64_t>((index + 1) / 2);
}

template <class PassAt>
void make_passes(Run& run, Sharing& sharing, std::int64_t last, PassAt pass_at) {
  Tree tree(run, sharing);
  for (std::int64_t number = 0; !run.is_over(); ++number) {
    tree.search(pass_at(number));
    if (number == last) run.stop(Reason::kSearchLimit);
  }
}

}  // namespace

void branch_and_bound(Run& run, Sharing& sharing) {
  sharing.expect_proof_after(INFINITY);
  make_passes(run, sharing, run.settings.learns ? INT64_MAX : 0,
              [&](std::int64_t) { return Pass{.ends_with_news = run.settings.learns}; });
}

void limited_discrepancy(Run& run, Sharing& sharing) {
  make_passes(run, sharing, run.settings.max_discrepancies,
              [](std::int64_t number) { return Pass{.discrepancies = number}; });
}

void restarts(Run& run, Sharing& sharing) {
  make_passes(run, sharing, run.settings.max_restarts, [&](std::int64_t number) {
    return Pass{.failures = luby(number + 1) * run.settings.luby_scale, .samples = true};
  });
}

void dive(Run& run, Sharing& sharing) {
  sharing.learn_first();
  make_passes(run, sharing, 0, [](std::int64_t) { return Pass{.discrepancies = 0}; });
}

}  // namespace hcp
