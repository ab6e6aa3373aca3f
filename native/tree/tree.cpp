// A tree's life: starting, pausing, splitting, and its bound. branching.cpp has its nodes.
#include "tree.hpp"

#include <gecode/search.hh>

#include "brancher.hpp"
#include "space.hpp"

namespace hcp {

// Gecode's engine, which goes on from where it was stopped.
class Tree::Engine : public Gecode::Search::Stop {
 public:
  Engine(Tree& tree, DecisionSpace* root) : tree_(tree), dfs_(root, options()) {}

  std::unique_ptr<DecisionSpace> next(std::int64_t until) {
    until_ = until;
    is_resuming_ = true;
    was_stopped = false;
    return std::unique_ptr<DecisionSpace>(dfs_.next());
  }

  bool stop(const Gecode::Search::Statistics& counts, const Gecode::Search::Options&) override {
    tree_.failures_ += counts.fail - std::exchange(failures_, counts.fail);
    if (tree_.failure_ || is_cut_off()) return was_stopped = true;
    if (std::exchange(is_resuming_, false)) return false;
    return was_stopped = tree_.effort() >= until_ || tree_.worker.must_pause();
  }
  bool is_cut_off() const { return failures_ >= tree_.pass_.failures; }

  bool was_stopped = false;

 private:
  Gecode::Search::Options options() {
    Gecode::Search::Options options;
    options.stop = this;
    options.c_d = 1;  // a clone at each node is cheaper than expanding states again
    return options;
  }

  Tree& tree_;
  std::int64_t until_ = 0, failures_ = 0;
  bool is_resuming_ = false;
  Gecode::DFS<DecisionSpace> dfs_;
};

Tree::Tree(const Run& run, Worker& worker, SharedMemo* memo)
    : worker(worker),
      kernel(*worker.kernel),
      run_(run),
      memo_(memo),
      random_(worker.thread ? Random::stream(run.settings.seed, worker.thread)
                            : Random(run.settings.seed)),
      open_(kernel.stages),
      path_(kernel.stages),
      child_(kernel.words) {}

Tree::~Tree() = default;

// It goes down from the root, so that its own tables and the side constraints judge each of the
// first decisions. The subproblem's bound may rest on other tables, and so prunes nothing here.
void Tree::start(const Pass& pass, Subproblem subproblem) {
  pass_ = pass;
  subproblem_ = std::move(subproblem);
  depth_ = 0;
  cut_bound_ = kHopeless;
  std::unique_ptr<DecisionSpace> root = worker.root();
  kernel.initial(root->state);
  kernel.bound(root->state, 1, &root->bound);
  current_bound_ = root->bound;
  root->discrepancies_left = pass.discrepancies;
  post_model(*root, *this);
  engine_ = std::make_unique<Engine>(*this, root.get());
}

void Tree::advance(std::int64_t until) {
  const std::unique_ptr<DecisionSpace> solution = engine_->next(until);
  if (failure_) std::rethrow_exception(failure_);
  if (solution) {
    found = Solution{solution->state[kCost], {path_.begin(), path_.begin() + length_}};
  } else if (!engine_->was_stopped) {
    close_from(0);
    current_bound_ = kHopeless;
    engine_.reset();
  } else if (engine_->is_cut_off()) {
    engine_.reset();
  }
}

void Tree::abandon() { engine_.reset(); }

// Tables that break a symmetry promise nothing below a step that they leave out. A state there
// would be searched in part, and in the memo it could stand for one on the only best path left.
void Tree::apply_new_tables() {
  for (int stage = 0; is_open() && stage < depth_; ++stage) {
    Open& node = open_[stage];
    node.is_discarded = node.is_discarded || is_discarded(stage);
    if (node.is_discarded) continue;
    kernel.expand(node.state.data(), run_.best(), children_);
    node.kept.emplace(children_.actions.begin(), children_.actions.begin() + children_.count);
  }
}

Key Tree::cut_bound() const {
  Key least = cut_bound_;
  for (int stage = 0; stage < depth_; ++stage) least = std::min(least, open_[stage].cut_bound);
  return std::max(least, subproblem_.bound);
}

Key Tree::bound() const {
  Key least = std::min(current_bound_, cut_bound());
  for (int stage = 0; stage < depth_; ++stage) least = std::min(least, open_[stage].later_bound);
  return std::max(least, subproblem_.bound);
}

std::optional<int> Tree::stage_to_split() const {
  for (int stage = fixed(); is_open() && stage < depth_; ++stage) {
    if (open_[stage].later_bound < run_.best()) return stage;
  }
  return std::nullopt;
}

void Tree::split(int stage, std::vector<Subproblem>& given) {
  for (int above = fixed(); above <= stage; ++above) {
    Open& node = open_[above];
    const auto through = [&](const Branch& branch, Subproblem& part) {
      part.ranks.push_back(branch.rank);
      part.actions.push_back(branch.action);
    };
    for (const Branch& branch : std::span(node.branches).subspan(node.taken)) {
      if (branch.bound >= run_.best() || !node.keeps(branch.action)) continue;
      through(branch, given.emplace_back(subproblem_));
      given.back().bound = std::max(branch.bound, subproblem_.bound);
    }
    node.branches.resize(node.taken);
    node.later_bound = kHopeless;
    through(node.branches.back(), subproblem_);
  }
}

}  // namespace hcp
