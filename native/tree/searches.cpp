// The searches that split a pass differ only in the passes that they make.
#include "../searches.hpp"

#include "splitter.hpp"

namespace hcp {

void branch_and_bound(Run& run, Sharing& sharing) {
  sharing.expect_proof_after(INFINITY);
  Splitter(run, sharing, [](std::int64_t) {
    return Pass{};
  }).search(run.settings.learns ? INT64_MAX : 0, run.settings.learns);
}

void limited_discrepancy(Run& run, Sharing& sharing) {
  const auto pass_at = [](std::int64_t number) { return Pass{.discrepancies = number}; };
  Splitter(run, sharing, pass_at).search(run.settings.max_discrepancies, false);
}

void dive(Run& run, Sharing& sharing) {
  sharing.learn_first();
  Splitter(run, sharing, [](std::int64_t) { return Pass{.discrepancies = 0}; }).search(0, false);
}

}  // namespace hcp
