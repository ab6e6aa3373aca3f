// What the model's own steps show about its actions, which is all that local search knows of them.
#pragma once

#include <span>
#include <vector>

#include "../task.hpp"
#include "../worker.hpp"

namespace hcp {

class Habits {
 public:
  // Looks at the states along one solution. The rest may be used once the task has ended.
  Task observe(Worker& worker, Actions solution);

  // Actions that always change a set alike, such as one job on two machines, concern one item.
  // An item is known by its lowest action.
  int item(int action) const { return items_[action]; }
  // The next action of the same item, in a ring.
  int twin(int action) const { return twins_[action]; }
  // Whether a solution seems to take the action's item once at most.
  bool is_single(int action) const { return is_single_[action]; }
  // The actions that cost least straight after this one. There may be none.
  std::span<const std::int32_t> cheap_after(int action) const { return cheap_after_[action]; }

 private:
  void note_footprints(const Kernel& kernel, const Word* state, const Children& children);
  void note_cheapest(int action, const Children& children);
  void group(const Actions& solution);

  // For each set field and action, a hash of the members that it changes.
  std::vector<std::vector<std::uint64_t>> footprints_;
  std::vector<std::int32_t> items_, twins_;
  std::vector<std::uint8_t> is_single_;
  std::vector<Actions> cheap_after_;
};

}  // namespace hcp
