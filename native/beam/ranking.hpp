// What a guide thinks of a beam's states. It decides who gets some of the places, and no more.
#pragma once

#include <vector>

#include "../worker.hpp"

namespace hcp {

class Ranking {
 public:
  virtual ~Ranking() = default;
  // A merit for each of the worker's children, lower being better. Any thread may call it.
  virtual void judge(Worker& worker, const Word* parent, double parent_merit, const Key* estimates,
                     double* merits) = 0;
};

// Minus the logarithm of the probability that the run's guide takes the path. Where the guide has
// values, the earlier part of a path gives way to the value of the state that it has led to.
class PathProbability final : public Ranking {
 public:
  PathProbability(int threads, double temperature) : scores_(threads), temperature_(temperature) {}
  void judge(Worker& worker, const Word* parent, double parent_merit, const Key* estimates,
             double* merits) override;

 private:
  std::vector<std::vector<float>> scores_;  // by thread
  double temperature_;
};

}  // namespace hcp
