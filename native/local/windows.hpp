// Large-neighbourhood beam search, after Kuroiwa and Beck (2023): a window of the best solution's
// stages is searched again by a beam, and the rest is replayed from each state at its end.
#pragma once

#include <memory>
#include <vector>

#include "../beam/beam.hpp"
#include "../random.hpp"
#include "../task.hpp"
#include "habits.hpp"

namespace hcp {

class alignas(64) Windows {
 public:
  Windows(Run& run, Worker& worker, const Habits& habits, std::size_t bytes);

  // Does about this much work on the worker's thread.
  void step(std::int64_t work);
  // What it found in that time that may beat the run's best, or nothing.
  Actions found;
  // Some windows are ranked by this, where there is one.
  std::shared_ptr<Ranking> ranking;

 private:
  // A length of window. It gets more work for what it has gained, and widens while it fails.
  struct Arm {
    int length;
    bool is_guided;
    std::size_t width = 2;
    int failures = 0;
    bool was_cut = false;  // whether a wider beam would have done more since it last widened
    double work = 0, gains = 0;
    Key exhausted_at = kHopeless;  // the best cost when its windows were searched whole
  };

  Task search();
  Task search_window(Arm& arm);
  Arm* choose_arm();
  void review(Arm& arm, bool has_gained, int stages);
  double cost_through(const Word* state, std::span<const std::int32_t> rest);

  Run& run_;
  Worker& worker_;
  const Habits& habits_;
  const std::size_t widest_;
  Beam beam_;
  Random random_;
  std::vector<Arm> arms_;
  std::vector<Word> states_;
  int taken_ = 0;  // of the rest, by the last replay
  Task task_;
};

}  // namespace hcp
