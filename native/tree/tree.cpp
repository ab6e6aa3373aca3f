#include "tree.hpp"

#include <algorithm>
#include <cmath>
#include <gecode/search.hh>

#include "brancher.hpp"
#include "space.hpp"

namespace hcp {
namespace {

constexpr std::int64_t kWorkANode = 700;  // Gecode's share
constexpr std::int64_t kFirstRefinement = 50'000, kFewestFailures = 100;

class Stop : public Gecode::Search::Stop {
 public:
  explicit Stop(Tree& tree) : tree_(tree) {}
  bool stop(const Gecode::Search::Statistics& counts, const Gecode::Search::Options&) override {
    fired = !tree_.guarded([&] { return !tree_.must_stop(counts.fail); });
    return fired;
  }
  bool fired = false;

 private:
  Tree& tree_;
};

}  // namespace

Tree::Tree(Run& run, Sharing& sharing)
    : run(run),
      sharing_(sharing),
      worker_(run.worker()),
      random_(run.settings.seed),
      next_refinement_(kFirstRefinement),
      open_(run.kernel->stages),
      path_(run.kernel->stages),
      child_(run.kernel->words) {
  if (run.settings.merges) memo_.emplace(*run.kernel, sharing.search_memory());
  if (run.settings.learns) worker_.guide = learned_guide(run.kernel, *sharing.learner());
}

void Tree::search(const Pass& pass) {
  pass_ = pass;
  ++passes_;
  depth_ = 0;
  cut_bound_ = kHopeless;
  std::unique_ptr<DecisionSpace> root = worker_.root();
  run.kernel->initial(root->state);
  run.kernel->bound(root->state, 1, &root->bound);
  run.prove(current_bound_ = root->bound);
  root->discrepancies_left = pass.discrepancies;
  post_model(*root, *this);

  Stop stop(*this);
  Gecode::Search::Options options;
  options.stop = &stop;
  options.c_d = 1;  // a clone at each node is cheaper than expanding states again
  Gecode::DFS<DecisionSpace> engine(root.get(), options);
  while (std::unique_ptr<DecisionSpace> solution{engine.next()}) {
    run.found(solution->state[kCost], {path_.begin(), path_.begin() + length_});
  }
  if (failure_) std::rethrow_exception(failure_);
  if (!stop.fired) {
    close_from(0);
    current_bound_ = kHopeless;
  }
  run.prove(open_bound());
}

bool Tree::must_stop(std::int64_t failures) {
  sharing_.take_turns();
  if (const std::int64_t work = run.work_of(kSearch); work >= next_refinement_) {
    next_refinement_ = work + work / 2;
    const std::int64_t version = run.kernel->tables_version();
    run.refine();
    if (run.kernel->tables_version() != version) apply_new_tables();
  }
  if (run.is_over([this] { return open_bound(); }) || failures >= pass_.failures) return true;
  if (!pass_.ends_with_news || failures < kFewestFailures) return false;
  const std::int64_t news = sharing_.learner()->last_gain();
  return std::exchange(last_news_, news) != news;
}

// Tables that break a symmetry promise nothing below a step that they leave out. A state there
// would be searched in part, and in the memo it could stand for one on the only best path left.
void Tree::apply_new_tables() {
  for (int stage = 0; stage < depth_; ++stage) {
    Open& node = open_[stage];
    node.is_discarded = node.is_discarded || is_discarded(stage);
    if (node.is_discarded) continue;
    run.kernel->expand(node.state.data(), run.best(), children_);
    node.kept.emplace(children_.actions.begin(), children_.actions.begin() + children_.count);
  }
}

bool Tree::is_discarded(int stage) const {
  return stage > 0 && !open_[stage - 1].keeps(path_[stage - 1]);
}

std::vector<int>& Tree::valid_actions(const DecisionSpace& space) {
  worker_.expand(space.state, run.best());
  worker_.work += kWorkANode;
  std::swap(children_, worker_.children);
  actions_.assign(children_.actions.begin(), children_.actions.begin() + children_.count);
  std::sort(actions_.begin(), actions_.end());
  actions_.erase(std::unique(actions_.begin(), actions_.end()), actions_.end());
  return actions_;
}

const std::vector<Branch>& Tree::branches(const DecisionSpace& space) {
  close_from(space.stage());
  order_children(space);
  Open& node = open_[depth_++];
  node.state.assign(space.state, space.state + space.words);
  node.is_discarded = is_discarded(space.stage());
  node.kept.reset();
  node.coverage = coverage_with(space.discrepancies_left);
  node.later_bound = node.cut_bound = current_bound_ = kHopeless;

  branches_.clear();
  for (int rank = 0; rank < static_cast<int>(order_.size()); ++rank) {
    const int child = order_[rank];
    const Key bound = std::max(children_.bounds[child], space.bound);
    const std::int64_t left = space.discrepancies_left - rank;
    // A like state that this pass searched only in part proves nothing, so that is a cut too.
    if (left < 0 || covered_[child] >= coverage_with(left)) {
      node.cut_bound = std::min(node.cut_bound, bound);
    } else {
      branches_.push_back({children_.actions[child], rank, bound, kHopeless});
    }
  }
  for (auto branch = branches_.rbegin(); branch != branches_.rend(); ++branch) {
    branch->later_bound = node.later_bound;
    node.later_bound = std::min(node.later_bound, branch->bound);
  }
  return branches_;
}

void Tree::order_children(const DecisionSpace& space) {
  order_.clear();
  covered_.resize(children_.count);
  for (int child = 0; child < children_.count; ++child) {
    if (children_.bounds[child] >= run.best()) continue;
    if (!space.decision.in(children_.actions[child])) continue;
    const bool is_final = run.kernel->is_final(children_.state(child));
    covered_[child] = memo_ && !is_final ? memo_->coverage(children_.state(child)) : kNothing;
    if (covered_[child] != kWhole) order_.push_back(child);
  }
  if (order_.size() < 2) return;

  scores_.resize(children_.count);
  priorities_.resize(children_.count);
  worker_.guide->score(space.state, children_, scores_.data());
  for (int child : order_) {
    double priority = std::isnan(scores_[child]) ? -INFINITY : scores_[child];
    // Sorting by scores plus Gumbel noise samples from their softmax without replacement.
    if (pass_.samples) {
      priority = priority / run.settings.temperature - std::log(-std::log(random_.uniform()));
    }
    priorities_[child] = priority;
  }
  std::sort(order_.begin(), order_.end(), [this](int a, int b) {
    if (priorities_[a] != priorities_[b]) return priorities_[a] > priorities_[b];
    return children_.actions[a] < children_.actions[b];
  });
}

bool Tree::descend(DecisionSpace& space, const Branch& branch) {
  open_[space.stage()].later_bound = branch.later_bound;
  path_[space.stage()] = branch.action;
  current_bound_ = branch.bound;
  if (branch.bound >= run.best() || !open_[space.stage()].keeps(branch.action)) return false;
  if (!run.kernel->step(space.state, branch.action, child_.data())) return false;
  length_ = space.stage() + 1;
  if (run.kernel->is_final(child_.data())) space.end_at(length_, run.kernel->actions);
  std::copy(child_.begin(), child_.end(), space.state);
  space.bound = branch.bound;
  space.discrepancies_left -= branch.discrepancies;
  return true;
}

// Depth-first search comes to a stage only when it is done with the nodes from there down.
void Tree::close_from(int stage) {
  while (depth_ > stage) {
    const Open& node = open_[--depth_];
    Key& cut_above = depth_ > 0 ? open_[depth_ - 1].cut_bound : cut_bound_;
    cut_above = std::min(cut_above, node.cut_bound);
    if (memo_ && !node.is_discarded) {
      memo_->remember(node.state.data(), node.cut_bound >= run.best() ? kWhole : node.coverage);
      run.memory_was_full = memo_->is_full();
    }
  }
}

// Grows with the pass, so that no earlier pass's partial work holds a later one back.
Coverage Tree::coverage_with(std::int64_t discrepancies) const {
  return (std::min<std::int64_t>(passes_, INT32_MAX) << 31) + discrepancies;
}

Key Tree::open_bound() const {
  Key least = std::min(current_bound_, cut_bound_);
  for (int stage = 0; stage < depth_; ++stage) {
    least = std::min({least, open_[stage].later_bound, open_[stage].cut_bound});
  }
  return least;
}

}  // namespace hcp
