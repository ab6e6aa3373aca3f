// Simulated annealing from the best solution, again and again, each time for longer.
#pragma once

#include <vector>

#include "../run.hpp"
#include "moves.hpp"

namespace hcp {

class alignas(64) Annealer {
 public:
  Annealer(const Run& run, Worker& worker, const Habits& habits);

  // Does about this much work on the worker's thread.
  void step(std::int64_t work);
  // What it found in that time that may beat the run's best, or nothing.
  Actions found;

 private:
  // A move gets work in proportion to the energy that it has lately moved for its work.
  struct Arm {
    Move move;
    double tries = 1, work = 100, moved = 0;
    // A replay ends once it lags this much more than could be accepted.
    double slack = 0;
    int samples = 0;
  };

  void restart();
  void calibrate();
  void cool(std::int64_t work);
  void try_move(Arm& arm, bool calibrates);
  void learn_slack(Arm& arm, double needed);
  void share_out();

  const Run& run_;
  Worker& worker_;
  const Habits& habits_;
  Path path_;
  Random random_;
  std::vector<Arm> arms_;
  std::vector<std::uint8_t> wheel_;  // arms, each as often as it is to be drawn

  std::vector<double> rises_;  // of the trial moves that set the temperature
  int trial_moves_ = 0;
  double hottest_ = 0, temperature_ = 0, cost_to_beat_ = 0;
  std::int64_t length_ = 0, spent_ = 0, frozen_for_ = 0, since_sharing_ = 0;  // in work
  int runs_ = 0;
  bool is_cooling_ = false;
  double first_energy_ = 0;
  double mean_ = 0, variance_ = 0;  // of the energy, lately
};

}  // namespace hcp
