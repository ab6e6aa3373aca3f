#include "ranking.hpp"

#include <algorithm>
#include <cmath>

namespace hcp {

void PathProbability::judge(Worker& worker, const Word* parent, double parent_merit, const Key*,
                            double* merits) {
  const int count = worker.children.count;
  Guide& guide = *worker.guide;
  const Blend blend = guide.blend();
  std::fill_n(merits, count, parent_merit);
  if (count < (blend.renewal > 0 ? 1 : 2)) return;
  std::vector<float>& scores = scores_[worker.thread];
  scores.resize(count);
  if (blend.renewal > 0) {
    const Outlook outlook = guide.appraise(parent, worker.children, scores.data());
    const double judged = std::clamp(blend.weight * (outlook.total / outlook.step), -1e100, 1e100);
    std::fill_n(merits, count, std::lerp(parent_merit, judged, blend.renewal));
  } else {
    guide.score(parent, worker.children, scores.data());
  }
  worker.work += guide.work_a_child() * count;
  const float top = *std::max_element(scores.begin(), scores.end());
  float total = 0;
  for (float& score : scores) {
    score = std::fmax((score - top) / temperature_, -1e30);
    total += std::exp(score);
  }
  const float normaliser = std::log(std::max(total, 1.0f));
  for (int child = 0; child < count; ++child) merits[child] -= scores[child] - normaliser;
}

}  // namespace hcp
