// Every search against enumeration, on a model written straight in C++, for the sanitizers to
// watch. The model orders jobs. Costs depend on the last job, and a clock that must not pass a
// limit. Some instances count only the dearest step, and some end with their first job.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>

#include "random.hpp"
#include "searches.hpp"

namespace {

using namespace hcp;

constexpr int kMostJobs = 16, kMostToEnumerate = 7;
constexpr int kChained = 9;  // a word of the kernel's frame
enum { kClock = kFirstField, kLast, kDone, kWords };

struct Jobs {
  int count;
  Word cost[kMostJobs][kMostJobs], time[kMostJobs][kMostJobs], limit;
  bool takes_largest, ends_early;
  Word fails_at_stage = -1;
};

const Jobs& jobs_in(const Word* frame) { return *reinterpret_cast<const Jobs*>(frame[0]); }

std::int32_t initial(Word*, void**, Word*, Word, Word, Word, Word) { return 0; }

std::int32_t expand(Word* kept, void**, Word* frame, Word parent, Word offered, Word count,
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
std::int32_t bound(Word* is_float, void**, Word* frame, Word states, Word count, Word out, Word) {
  for (Word i = 0; i < count; ++i) {
    const Word stage = reinterpret_cast<Word*>(states)[i * kWords + kStage];
    const Jobs& jobs = jobs_in(frame);
    reinterpret_cast<Word*>(out)[i] =
        jobs.takes_largest || jobs.ends_early ? 1 : jobs.count - stage;
  }
  return *is_float = 0;
}

Jobs random_jobs(Random& random, int count) {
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

std::shared_ptr<Kernel> kernel_for(const Jobs& jobs, bool bounded) {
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

Key enumerate(const Jobs& jobs, bool second_before_first) {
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

void require(bool holds, const char* claim, std::uint64_t seed) {
  if (holds) return;
  std::fprintf(stderr, "seed %llu: it is not true that %s\n", static_cast<unsigned long long>(seed),
               claim);
  std::exit(1);
}

const std::string kSearches[] = {"bab", "ilds", "rbs", "greedy", "beam", "local", "auto"};
constexpr int kThreads[] = {1, 2, 3, 8};

// Returns whether the search reached a proof.
bool check_search(std::uint64_t seed) {
  Random random(seed);
  const Jobs jobs = random_jobs(random, random.below(kMostToEnumerate + 1));
  const std::string& name = kSearches[seed % std::size(kSearches)];
  std::vector<Constraint> constraints;
  if (name != "beam" && jobs.count > 1 && random.next() % 3 == 0) {
    std::vector<int> stages(jobs.count);
    std::iota(stages.begin(), stages.end(), 0);
    constraints.push_back({Constraint::Kind::kPrecede, stages, {1, 0}, 0, false});
  }
  Settings settings{.merges = constraints.empty() && random.next() % 4, .seed = seed};
  settings.beam_rank = static_cast<Rank>(random.next() % 3);
  settings.learns = random.below(3) == 0;
  settings.threads = kThreads[random.below(4)];
  const bool is_limited = random.next() % 3 == 0;
  if (is_limited) settings.memory = random.next() % 8000;
  Run run(kernel_for(jobs, random.next() % 2), random_guide(seed), settings, constraints);
  if (is_limited) run.limits.node_limit = random.next() % 200;
  search(run, name);

  const Key optimum = enumerate(jobs, !constraints.empty());
  require(run.bound() <= optimum && optimum <= run.best(), "bound <= optimum <= best", seed);
  require(run.is_proved() || is_limited || name == "greedy", "a whole search is a proof", seed);
  require(run.best() == kHopeless || run.offer(run.best_actions()), "the solution replays", seed);
  return run.is_proved();
}

// Too large to enumerate, and large enough for shards, learning and moves to have their turns.
void check_agreement(std::uint64_t seed) {
  Random random(seed);
  Jobs jobs = random_jobs(random, 12);
  jobs.limit = 25 + random.below(30);
  Run plain(kernel_for(jobs, false), random_guide(seed), {}, {});
  search(plain, "bab");
  for (const char* name : {"beam", "local", "auto"}) {
    const Settings settings{
        .seed = seed, .learns = seed % 2 == 1, .threads = kThreads[seed / 2 % 4]};
    std::int64_t work = 0;
    for (int again = 0; again < 2; ++again) {
      Run run(kernel_for(jobs, false), random_guide(seed), settings, {});
      run.limits.node_limit = 100'000;
      search(run, name);
      require(run.bound() <= plain.best() && plain.best() <= run.best(), "the searches agree",
              seed);
      require(run.best() == kHopeless || run.offer(run.best_actions()), "the solution replays",
              seed);
      require(!again || run.work() == work, "a run repeats", seed);
      work = run.work();
    }
  }
}

void check_failure(std::uint64_t seed) {
  Random random(seed);
  Jobs jobs = random_jobs(random, 1 + random.below(kMostToEnumerate));
  jobs.takes_largest = jobs.ends_early = false;
  jobs.limit = 1000;
  jobs.fails_at_stage = random.next() % jobs.count;
  Run run(kernel_for(jobs, true), random_guide(seed), {}, {});
  try {
    search(run, kSearches[seed % std::size(kSearches)]);
  } catch (const ModelFailure& failure) {
    return require(failure.state[kStage] == jobs.fails_at_stage && !run.is_proved(),
                   "a failure names its state and proves nothing", seed);
  }
  require(false, "a model's failure reaches the caller", seed);
}

}  // namespace

// The argument is the number of small cases.
int main(int count, char** arguments) {
  const int cases = count > 1 ? std::atoi(arguments[1]) : 5000;
  int proved = 0;
  for (int seed = 0; seed < cases; ++seed) proved += check_search(seed);
  for (int seed = 0; seed < 8 + cases / 300; ++seed) check_agreement(seed);
  for (int seed = 0; seed < 100; ++seed) check_failure(seed);
  std::printf("%d searches agree with enumeration; %d were cut short\n", cases, cases - proved);
  return 0;
}
