// What one thread needs to run the model, and the count of what it has done.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "constraints.hpp"
#include "guide.hpp"
#include "kernel.hpp"
#include "limits.hpp"

namespace hcp {

class DecisionSpace;
using Actions = std::vector<std::int32_t>;

class alignas(64) Worker {
 public:
  Worker(int thread, std::shared_ptr<Kernel> kernel, std::shared_ptr<Guide> guide,
         const std::vector<Constraint>& constraints);
  ~Worker();

  // As the kernel's own, but counted, and into `children`.
  void generate(const Word* state, const std::uint8_t* barred = nullptr) {
    kernel->generate(state, barred, children);
    ++nodes;
    work += 50 + 2 * children.tested + (16 + kernel->words) * children.count;
  }
  void expand(const Word* state, Key cutoff) {
    generate(state);
    kernel->prune(cutoff, children);
  }
  int follow(const Word* state, const std::int32_t* actions, int count, Word* states) {
    const int taken = kernel->follow(state, actions, count, states);
    work += 25 + (6 + kernel->words) * (taken + (taken < count));
    return taken;
  }
  // What ranks each of `children` when nothing is learned. They must have their bounds.
  const Key* estimates();

  // Whether its share of the nodes, or the time, has run out.
  bool must_pause() { return nodes >= node_limit || timer.has_run_out(); }

  bool is_constrained() const { return is_constrained_; }
  // A fresh space with the side constraints, or none if they cannot hold.
  std::unique_ptr<DecisionSpace> root() const;
  bool admits(std::span<const std::int32_t> actions);

  const int thread;
  const std::shared_ptr<Kernel> kernel;
  std::shared_ptr<Guide> guide;
  Children children;
  std::int64_t nodes = 0;
  std::int64_t work = 0;  // counted, so that runs repeat; about 1 a nanosecond
  std::int64_t node_limit = INT64_MAX;
  Timer timer;

 private:
  const bool is_constrained_;
  std::unique_ptr<DecisionSpace> root_;  // its own, since cloning a space writes to it
  std::vector<Key> estimates_;
};

}  // namespace hcp
