#include "moves.hpp"

#include <algorithm>

namespace hcp {
namespace {

constexpr int kNearby = 8, kLongestRun = 10, kToTheEnd = INT32_MAX / 2;

class Mover {
 public:
  Mover(Path& path, const Kernel& kernel, const Habits& habits, Random& random)
      : path_(path), list_(path.trial), kernel_(kernel), habits_(habits), random_(random) {}

  std::optional<Span> make(const Move& move) {
    const int length = static_cast<int>(list_.size());
    const int here = random_.below(length);
    int there = -1, action = -1;
    if (move.reach == Move::kCheap) {
      if (here == 0 || habits_.cheap_after(list_[here - 1]).empty()) return {};
      const auto cheap = habits_.cheap_after(list_[here - 1]);
      action = cheap[std::min(random_.below(cheap.size()), random_.below(cheap.size()))];
      there = path_.position(action);
      if (move.kind >= Move::kChange) there = there < 0 ? random_.below(length) : -1;
    } else if (move.reach == Move::kNear) {
      const int distance = 1 + random_.below(1 + random_.below(kNearby));
      there = here + (random_.below(2) ? distance : -distance);
    } else {
      there = random_.below(length);
    }
    if (there < 0 || there >= length) return {};

    switch (move.kind) {
      case Move::kShift:
        return shift(there, 1, here, false);
      case Move::kShiftRun: {
        const int run = 2 + random_.below(1 + random_.below(kLongestRun));
        const bool turns = random_.below(3) == 0;
        return shift(turns ? there - run + 1 : there, run, here, turns);
      }
      case Move::kSwap:
        if (list_[here] == list_[there]) return {};
        std::swap(list_[here], list_[there]);
        return both(here, there);
      case Move::kReverse:
        return there > here ? reverse(here, there + 1) : reverse(there + 1, here);
      case Move::kChange:
        return change(here, action) ? both(here, here) : std::optional<Span>{};
      case Move::kChangeTwo:
        if (here == there || !change(here, action)) return {};
        change(there, -1);
        return both(here, there);
      case Move::kReplace:
        if ((action = newcomer(action)) < 0) return {};
        list_.erase(list_.begin() + there);
        list_.insert(list_.begin() + here - (there < here), action);
        return both(here, there);
      case Move::kInsert:
        if ((action = newcomer(action)) < 0) return {};
        list_.insert(list_.begin() + here, action);
        if (length == kernel_.stages) list_.pop_back();
        return Span{here, kToTheEnd};
      case Move::kRemove:
        list_.erase(list_.begin() + here);
        return Span{here, kToTheEnd};
    }
    return {};
  }

 private:
  static Span both(int a, int b) { return {std::min(a, b), std::max(a, b) + 1}; }

  // Puts the run that starts at `first` in front of the action at `target`.
  std::optional<Span> shift(int first, int run, int target, bool turns) {
    const int end = first + run;
    if (first < 0 || end > static_cast<int>(list_.size())) return {};
    if (target >= first && target <= end) target = end + 1;
    if (target > static_cast<int>(list_.size())) return {};
    const auto at = list_.begin();
    if (turns) std::reverse(at + first, at + end);
    if (target < first) {
      std::rotate(at + target, at + first, at + end);
      return Span{target, end};
    }
    std::rotate(at + first, at + end, at + target);
    return Span{first, target};
  }

  std::optional<Span> reverse(int from, int to) {
    if (to - from < 2) return {};
    std::reverse(list_.begin() + from, list_.begin() + to);
    return Span{from, to};
  }

  // An action that the list could take as well as those it has, or -1.
  int newcomer(int wanted) {
    for (int tries = 0; wanted < 0 && tries < 4; ++tries) {
      const int action = random_.below(kernel_.actions);
      if (!habits_.is_single(action) || path_.position(action) < 0) return action;
    }
    return wanted;
  }

  bool change(int stage, int wanted) {
    const int old = list_[stage];
    if (wanted < 0 && habits_.twin(old) != old && random_.below(4) > 0) {
      wanted = habits_.twin(old);
      for (int turns = random_.below(kNearby); turns > 0; --turns) wanted = habits_.twin(wanted);
      if (wanted == old) wanted = habits_.twin(old);
    }
    wanted = newcomer(wanted);
    if (wanted == old) wanted = (old + 1) % kernel_.actions;
    if (wanted >= 0) list_[stage] = wanted;
    return list_[stage] != old;
  }

  Path& path_;
  Actions& list_;
  const Kernel& kernel_;
  const Habits& habits_;
  Random& random_;
};

}  // namespace

std::vector<Move> moves_for(const Kernel& kernel) {
  using enum Repair;
  std::vector<Move> moves;
  const auto add = [&](Move::Kind kind, std::vector<Move::Reach> reaches,
                       std::vector<Repair> repairs) {
    if (kernel.ends_early) repairs.push_back(kDrop);
    for (const Move::Reach reach : reaches) {
      for (const Repair repair : repairs) moves.push_back({kind, reach, repair});
    }
  };
  const std::vector<Move::Reach> all{Move::kNear, Move::kFar, Move::kCheap};
  add(Move::kShift, all, {kNone, kDefer});
  add(Move::kShiftRun, all, {kNone, kDefer});
  add(Move::kReverse, all, {kNone, kDefer});
  add(Move::kSwap, all, {kNone, kDefer, kSubstitute, kImprove});
  add(Move::kChange, {Move::kFar, Move::kCheap}, {kNone, kSubstitute, kImprove});
  add(Move::kChangeTwo, {Move::kNear, Move::kFar}, {kNone, kSubstitute, kImprove});
  add(Move::kReplace, all, {kNone, kSubstitute});
  add(Move::kInsert, {Move::kFar, Move::kCheap}, {kNone, kSubstitute});
  add(Move::kRemove, {Move::kFar}, {kSubstitute, kImprove});
  return moves;
}

std::optional<Span> make_move(const Move& move, Path& path, const Kernel& kernel,
                              const Habits& habits, Random& random) {
  return Mover(path, kernel, habits, random).make(move);
}

}  // namespace hcp
