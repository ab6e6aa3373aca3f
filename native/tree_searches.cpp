// The searches on Gecode differ only in the passes that they make.
#include <bit>

#include "searches.hpp"
#include "tree.hpp"

namespace hcp {
namespace {

// 1, 1, 2, 1, 1, 2, 4, ..., from index 1.
std::int64_t luby(std::uint64_t index) {
  while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
  return static_cast<std::int64_t>((index + 1) / 2);
}

template <class PassAt>
void make_passes(Run& run, std::int64_t last, PassAt pass_at) {
  Tree tree(run);
  for (std::int64_t number = 0; !run.is_over(); ++number) {
    tree.search(pass_at(number));
    if (number == last) run.stop(Reason::kSearchLimit);
  }
}

}  // namespace

void branch_and_bound(Run& run) {
  make_passes(run, 0, [](std::int64_t) { return Pass{}; });
}

void limited_discrepancy(Run& run) {
  make_passes(run, run.settings.max_discrepancies,
              [](std::int64_t number) { return Pass{.discrepancies = number}; });
}

void restarts(Run& run) {
  make_passes(run, run.settings.max_restarts, [&](std::int64_t number) {
    return Pass{.failures = luby(number + 1) * run.settings.luby_scale, .samples = true};
  });
}

void dive(Run& run) {
  make_passes(run, 0, [](std::int64_t) { return Pass{.discrepancies = 0}; });
}

}  // namespace hcp
