// A narrow beam that cuts nothing against the best solution, and so has states at every stage to
// learn from: its own, a sample of the children that it left, and some that stray further.
#pragma once

#include <vector>

#include "../beam/beam.hpp"
#include "../random.hpp"
#include "../task.hpp"

namespace hcp {

// How well a scout did. One that ran into dead ends is the better, the further it came.
struct Outcome {
  Key cost = kHopeless;
  int stages_short = INT32_MAX;
  auto operator<=>(const Outcome&) const = default;
};

class Scout final : Ranking {
 public:
  // It keeps up to `sampled` states a stage. With `reports`, the run gets its solutions.
  Scout(Run& run, int sampled, bool reports);

  // `ranking` may be null, and must last until the task has ended.
  Task explore(Ranking* ranking);

  Outcome outcome;
  std::vector<std::vector<Word>> samples;  // by stage, end to end

 private:
  void judge(Worker& worker, const Word* parent, double parent_merit, const Key* estimates,
             double* merits) override;
  void add_strays();
  bool stray_from(const Word* state, Word* child);
  void add_beam_states();
  void mix_in(const std::vector<Word>& earlier, std::vector<Word>& states);

  Run& run_;
  Beam beam_;
  const int own_, others_, strays_;
  std::vector<std::vector<Word>> earlier_;
  std::vector<Word> straying_;  // the strays of the last stage
  const bool reports_;
  Ranking* ranking_ = nullptr;
  Random random_;
  int seen_ = 0;  // children at this stage
};

}  // namespace hcp
