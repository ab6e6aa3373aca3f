// Every search against enumeration.
#include "jobs.hpp"

namespace {

using namespace hcp;
using namespace hcp::jobs;

const std::string kSearches[] = {"bab", "ilds", "rbs", "greedy", "beam", "local", "auto"};

// Returns whether the search reached a proof.
bool check_search(std::uint64_t seed) {
  Random random(seed);
  const Jobs jobs = random_jobs(random, random.below(kMostToEnumerate + 1));
  const std::string& name = kSearches[seed % std::size(kSearches)];
  std::vector<Constraint> constraints;
  if (name != "beam" && jobs.count > 1 && random.next() % 3 == 0) {
    constraints = second_before_first(jobs);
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
  Run run(kernel_for(jobs, true), random_guide(seed), {.threads = kThreads[seed % 4]}, {});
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
  for (int seed = 0; seed < 32 + cases / 20; ++seed) check_threads(seed);
  for (int seed = 0; seed < cases / 2; ++seed) check_lost_workers(seed);
  for (int seed = 0; seed < 100; ++seed) check_failure(seed);
  std::printf("%d searches agree with enumeration; %d were cut short\n", cases, cases - proved);
  return 0;
}
