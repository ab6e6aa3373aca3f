// What a tree does at each node, when Gecode asks.
#include <cmath>

#include "space.hpp"
#include "tree.hpp"

namespace hcp {

constexpr std::int64_t kWorkANode = 700;  // Gecode's share

bool Tree::is_discarded(int stage) const {
  return stage > 0 && !open_[stage - 1].keeps(path_[stage - 1]);
}

std::vector<int>& Tree::valid_actions(const DecisionSpace& space) {
  worker.expand(space.state, run_.best());
  worker.work += kWorkANode;
  std::swap(children_, worker.children);
  actions_.assign(children_.actions.begin(), children_.actions.begin() + children_.count);
  std::sort(actions_.begin(), actions_.end());
  actions_.erase(std::unique(actions_.begin(), actions_.end()), actions_.end());
  return actions_;
}

int Tree::count_branches(const DecisionSpace& space) {
  close_from(space.stage());
  order_children(space);
  Open& node = open_[depth_++];
  node.state.assign(space.state, space.state + space.words);
  node.is_discarded = is_discarded(space.stage());
  node.kept.reset();
  node.coverage = coverage_with(space.discrepancies_left);
  node.later_bound = node.cut_bound = current_bound_ = kHopeless;

  node.branches.clear();
  node.taken = 0;
  int rank = space.stage() < fixed() ? subproblem_.ranks[space.stage()] : 0;
  for (const int child : order_) {
    const Key bound = std::max(children_.bounds[child], space.bound);
    const std::int64_t left = space.discrepancies_left - rank;
    // A like state that this pass searched only in part proves nothing, so that is a cut too.
    if (left < 0 || covered_[child] >= coverage_with(left)) {
      node.cut_bound = std::min(node.cut_bound, bound);
    } else {
      node.branches.push_back({children_.actions[child], rank, bound, kHopeless});
    }
    ++rank;
  }
  for (auto branch = node.branches.rbegin(); branch != node.branches.rend(); ++branch) {
    branch->later_bound = node.later_bound;
    node.later_bound = std::min(node.later_bound, branch->bound);
  }
  return static_cast<int>(node.branches.size());
}

void Tree::order_children(const DecisionSpace& space) {
  order_.clear();
  covered_.resize(children_.count);
  const bool is_fixed = space.stage() < fixed();
  for (int child = 0; child < children_.count && !(is_fixed && !order_.empty()); ++child) {
    if (is_fixed && children_.actions[child] != subproblem_.actions[space.stage()]) continue;
    if (children_.bounds[child] >= run_.best()) continue;
    if (!space.decision.in(children_.actions[child])) continue;
    const bool is_final = kernel.is_final(children_.state(child));
    covered_[child] =
        memo_ && !is_final ? memo_->coverage(worker.thread, children_.state(child)) : kNothing;
    if (covered_[child] != kWhole) order_.push_back(child);
  }
  if (order_.size() < 2) return;

  scores_.resize(children_.count);
  priorities_.resize(children_.count);
  worker.guide->score(space.state, children_, scores_.data());
  guide_work_ += worker.guide->work_a_child() * children_.count;
  for (int child : order_) {
    double priority = std::isnan(scores_[child]) ? -INFINITY : scores_[child];
    // Sorting by scores plus Gumbel noise samples from their softmax without replacement.
    if (pass_.samples) {
      priority = priority / run_.settings.temperature - std::log(-std::log(random_.uniform()));
    }
    priorities_[child] = priority;
  }
  std::sort(order_.begin(), order_.end(), [this](int a, int b) {
    if (priorities_[a] != priorities_[b]) return priorities_[a] > priorities_[b];
    return children_.actions[a] < children_.actions[b];
  });
}

std::optional<int> Tree::descend(DecisionSpace& space, std::size_t alternative) {
  Open& node = open_[space.stage()];
  if (alternative >= node.branches.size()) return std::nullopt;
  const Branch& branch = node.branches[alternative];
  node.taken = alternative + 1;
  node.later_bound = branch.later_bound;
  path_[space.stage()] = branch.action;
  current_bound_ = branch.bound;
  if (branch.bound >= run_.best() || !node.keeps(branch.action)) return std::nullopt;
  if (!kernel.step(space.state, branch.action, child_.data())) return std::nullopt;
  length_ = space.stage() + 1;
  if (kernel.is_final(child_.data())) space.end_at(length_, kernel.actions);
  std::copy(child_.begin(), child_.end(), space.state);
  space.bound = branch.bound;
  space.discrepancies_left -= branch.rank;
  return branch.action;
}

// Depth-first search comes to a stage only when it is done with the nodes from there down.
void Tree::close_from(int stage) {
  while (depth_ > stage) {
    const Open& node = open_[--depth_];
    Key& cut_above = depth_ > 0 ? open_[depth_ - 1].cut_bound : cut_bound_;
    cut_above = std::min(cut_above, node.cut_bound);
    // Above the subproblem, other branches are in other hands, and may never be searched.
    if (memo_ && !node.is_discarded && depth_ >= fixed()) {
      memo_->remember(worker.thread, node.state.data(),
                      node.cut_bound >= run_.best() ? kWhole : node.coverage);
    }
  }
}

// Grows with the pass, so that no earlier pass's partial work holds a later one back.
Coverage Tree::coverage_with(std::int64_t discrepancies) const {
  return (std::min<std::int64_t>(pass_.number + 1, INT32_MAX) << 31) + discrepancies;
}

}  // namespace hcp
