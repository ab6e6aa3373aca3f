// Random changes to a list of actions. Which of them suit a model shows only in what they yield.
#pragma once

#include <optional>
#include <vector>

#include "../random.hpp"
#include "path.hpp"

namespace hcp {

struct Move {
  enum Kind { kShift, kShiftRun, kSwap, kReverse, kChange, kChangeTwo, kReplace, kInsert, kRemove };
  // Where its second place lies: close to the first, anywhere, or at an action that is cheap there.
  enum Reach { kNear, kFar, kCheap };

  Kind kind;
  Reach reach;
  Repair repair;
};

// The stages that a move changed.
struct Span {
  int from, to;
};

std::vector<Move> moves_for(const Kernel& kernel);
// Changes the path's trial, or leaves it alone and returns nothing.
std::optional<Span> make_move(const Move& move, Path& path, const Kernel& kernel,
                              const Habits& habits, Random& random);

}  // namespace hcp
