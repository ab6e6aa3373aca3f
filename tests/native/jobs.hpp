// A model written straight in C++, for the sanitizers to watch. It orders jobs. Costs depend on the
// last job, and a clock must not pass a limit. Some instances count only the dearest step, and some
// end with their first job.
#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>

#include "random.hpp"
#include "searches.hpp"

namespace hcp::jobs {

constexpr int kThreads[] = {1, 2, 3, 8};
constexpr int kMostJobs = 16, kMostToEnumerate = 7;
constexpr int kChained = 9;  // a word of the kernel's frame
enum { kClock = kFirstField, kLast, kDone, kWords };

struct Jobs {
  int count;
  Word cost[kMostJobs][kMostJobs], time[kMostJobs][kMostJobs], limit;
  bool takes_largest, ends_early;
  Word fails_at_stage = -1;
};

inline const Jobs& jobs_in(const Word* frame) { return *reinterpret_cast<const Jobs*>(frame[0]); }

inline std::int32_t initial(Word*, void**, Word*, Word, Word, Word, Word) { return 0; }

inline std::int32_t expand(Word* kept, void**, Word* frame, Word parent, Word offered, Word count,
                           Word target) {
  const Jobs& jobs = jobs_in(frame);
  const Word* state = reinterpret_cast<Word*>(parent);
  auto* actions = reinterpret_cast<std::int32_t*>(offered);
  *kept = 0;
  for (Word i = 0; i < count; ++i) {
    if (state[kStage] == jobs.fails_at_stage) return 1;
    const int job = actions[i];
    const Word clock = state[kClock] + jobs.time[state[kLast]][job];
    if (state[kDone] >> job & 1 || clock > jobs.limit) {
      if (frame[kChained]) break;
      continue;
    }
    const Word stage = jobs.ends_early && job == 0 ? jobs.count : state[kStage] + 1;
    const Word child[] = {jobs.cost[state[kLast]][job], stage, clock, job, state[kDone] | 1 << job};
    Word* place = reinterpret_cast<Word*>(target) + (*kept)++ * kWords;
    std::copy_n(child, kWords, place);
    if (frame[kChained] && stage == jobs.count) break;
    if (frame[kChained]) state = place;
    if (!frame[kChained]) actions[*kept - 1] = job;
  }
  return 0;
}

// Each job costs at least 1.
inline std::int32_t bound(Word* is_float, void**, Word* frame, Word states, Word count, Word out,
                          Word) {
  for (Word i = 0; i < count; ++i) {
    const Word stage = reinterpret_cast<Word*>(states)[i * kWords + kStage];
    const Jobs& jobs = jobs_in(frame);
    reinterpret_cast<Word*>(out)[i] =
        jobs.takes_largest || jobs.ends_early ? 1 : jobs.count - stage;
  }
  return *is_float = 0;
}

inline Jobs random_jobs(Random& random, int count) {
  Jobs jobs{};
  jobs.count = count;
  jobs.takes_largest = count > 0 && random.below(4) == 0;
  jobs.ends_early = random.below(4) == 0;
  jobs.limit = random.next() % (6 * jobs.count + 1);
  for (int from = 0; from < jobs.count; ++from) {
    for (int to = 0; to < jobs.count; ++to) {
      jobs.cost[from][to] = 1 + random.next() % 6;
      jobs.time[from][to] = random.next() % 9;
    }
  }
  return jobs;
}

inline std::shared_ptr<Kernel> kernel_for(const Jobs& jobs, bool bounded) {
  using enum Field::Kind;
  return std::make_shared<Kernel>(
      Kernel::Description{{initial, expand, bound, nullptr, nullptr, nullptr},
                          reinterpret_cast<Word>(&jobs),
                          0,
                          jobs.count,
                          jobs.count,
                          jobs.count,
                          0,
                          {{kInt, -1}, {kInt, 0}, {kSet, 0}},
                          true,
                          true,
                          bounded,
                          true,
                          jobs.takes_largest,
                          jobs.ends_early});
}

inline Key enumerate(const Jobs& jobs, bool second_before_first) {
  std::vector<int> order(jobs.count);
  std::iota(order.begin(), order.end(), 0);
  Key best = kHopeless;
  do {
    if (second_before_first && std::ranges::find(order, 0) < std::ranges::find(order, 1)) continue;
    Word cost = 0, clock = 0, last = 0;
    for (int job : order) {
      cost =
          jobs.takes_largest ? std::max(cost, jobs.cost[last][job]) : cost + jobs.cost[last][job];
      clock += jobs.time[last][job];
      last = job;
      if (jobs.ends_early && job == 0) break;
    }
    if (clock <= jobs.limit) best = std::min(best, cost);
  } while (std::next_permutation(order.begin(), order.end()));
  return best;
}

inline void require(bool holds, const char* claim, std::uint64_t seed) {
  if (holds) return;
  std::fprintf(stderr, "seed %llu: it is not true that %s\n", static_cast<unsigned long long>(seed),
               claim);
  std::exit(1);
}

inline std::vector<Constraint> second_before_first(const Jobs& jobs) {
  std::vector<int> stages(jobs.count);
  std::iota(stages.begin(), stages.end(), 0);
  return {{Constraint::Kind::kPrecede, stages, {1, 0}, 0, false}};
}

void check_threads(std::uint64_t seed);
void check_lost_workers(std::uint64_t seed);

}  // namespace hcp::jobs
