#include "forest.hpp"

namespace hcp {
namespace {

constexpr std::int64_t kFirstRefinement = 50'000;
// Short slices hand out the first work and the first solutions soon, and long ones wait less.
constexpr std::int64_t kShortestSlice = 5'000, kLongestSlice = 1'000'000, kSlicesSoFar = 32;
constexpr std::chrono::milliseconds kLongestWait{5};

}  // namespace

Forest::Forest(Run& run, Sharing& sharing)
    : run_(run),
      sharing_(sharing),
      next_refinement_(kFirstRefinement),
      tables_version_(run.kernel->tables_version()) {
  if (run.settings.merges) memo_.emplace(*run.kernel, sharing.search_memory(), run.threads());
  for (int thread = 0; thread < run.threads(); ++thread) {
    Worker& worker = run.worker(thread);
    if (run.settings.learns) worker.guide = learned_guide(worker.kernel, *sharing.learner());
    worker.guide->share_cache_of(*run.worker().guide);
    trees_.push_back(std::make_unique<Tree>(run, worker, memo_ ? &*memo_ : nullptr));
  }
}

void Forest::search_a_slice() {
  if (run_.threads() == 1) {
    search_alone();
  } else {
    const std::int64_t so_far = run_.work_of(kSearch) / run_.threads();
    const std::int64_t slice = std::clamp(so_far / kSlicesSoFar, kShortestSlice, kLongestSlice);
    run_.together([&](Worker& worker) { search_a_slice(*trees_[worker.thread], slice); });
    if (memo_) run_.together([&](Worker& worker) { memo_->absorb(worker.thread); });
  }
  tables_version_ = run_.kernel->tables_version();
  run_.memory_was_full = memo_ && memo_->is_full();
  settle();
  for (const auto& tree : trees_) {
    if (!tree->found) continue;
    const Tree::Solution solution = *std::exchange(tree->found, std::nullopt);
    run_.found(solution.cost, solution.actions);
  }
}

// One thread's slice ends where anything else is due. So its length changes nothing, and the clock
// may end it too. News of a learned guide can come at any node.
void Forest::search_alone() {
  const std::int64_t due =
      std::min(next_refinement_ - run_.work_of(kSearch), sharing_.work_to_next_turn());
  run_.worker().timer.deadline = std::min(run_.limits.deadline(), Clock::now() + kLongestWait);
  search_a_slice(*trees_[0], run_.settings.learns ? 0 : std::min(due, kLongestSlice));
  run_.worker().timer.deadline = run_.limits.deadline();
}

void Forest::search_a_slice(Tree& tree, std::int64_t slice) {
  if (tables_version_ != run_.kernel->tables_version()) tree.apply_new_tables();
  const std::int64_t until = tree.effort() + slice;
  while (tree.is_open() || start(tree)) {
    tree.advance(until);
    if (tree.is_open()) return;
    note_end(tree);
    if (run_.threads() == 1 || tree.effort() >= until || tree.worker.must_pause()) return;
  }
}

bool Forest::meet() {
  sharing_.take_turns();
  if (const std::int64_t work = run_.work_of(kSearch); work >= next_refinement_) {
    next_refinement_ = work + work / 2;
    run_.refine();
  }
  return run_.is_over([this] { return bound(); });
}

Key Forest::root_bound() const {
  std::vector<Word> root(run_.kernel->words);
  Key bound;
  run_.kernel->initial(root.data());
  run_.kernel->bound(root.data(), 1, &bound);
  return bound;
}

}  // namespace hcp
