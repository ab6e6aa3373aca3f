#include "searches.hpp"

#include <map>

namespace hcp {

void search(Run& run, const std::string& name) {
  using enum Mix;
  if (run.kernel->ends_early && !run.is_proved()) {
    std::vector<Word> root(run.kernel->words);
    run.kernel->initial(root.data());
    if (run.kernel->is_final(root.data())) {
      run.propose({});
      return run.prove(kHopeless);
    }
  }
  // Only Gecode knows the side constraints.
  const auto complete = run.worker().is_constrained() ? branch_and_bound : beam;
  const std::map<std::string, std::pair<void (*)(Run&, Sharing&), Mix>> searches = {
      {"auto", {complete, kAuto}},
      {"local", {complete, kLocal}},
      {"beam", {beam, kSearchOnly}},
      {"bab", {branch_and_bound, kSearchOnly}},
      {"ilds", {limited_discrepancy, kSearchOnly}},
      {"rbs", {restarts, kSearchOnly}},
      {"greedy", {dive, kSearchOnly}}};
  const auto [drive, mix] = searches.at(name);
  Sharing sharing(run, mix, drive == beam);
  drive(run, sharing);
}

}  // namespace hcp
