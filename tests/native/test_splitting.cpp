// Trees that are split among threads, and among runs that are lost, against enumeration.
#include "jobs.hpp"
#include "tree/splitter.hpp"

namespace hcp::jobs {
namespace {

struct Case {
  Case(std::uint64_t seed, int size) : random(seed), jobs(random_jobs(random, size)) {
    jobs.limit = 2 * size + random.below(3 * size);
    if (random.below(3) == 0) constraints = second_before_first(jobs);
    settings = {.merges = constraints.empty() && random.below(3) > 0, .seed = seed};
    optimum = enumerate(jobs, !constraints.empty());
  }
  Run run() {
    return Run(kernel_for(jobs, settings.seed % 3), random_guide(settings.seed), settings,
               constraints);
  }

  Random random;
  Jobs jobs;
  std::vector<Constraint> constraints;
  Settings settings;
  Key optimum;
};

// Feeds one run after another, and knows only what each last reported.
struct Feeder {
  struct Lost {};

  void poll(Run& run, Random& random) {
    Splitter& splitter = *run.stake.splitter;
    if (random.below(10) == 0) throw Lost{};
    std::ranges::copy(splitter.give(random.below(4)), std::back_inserter(queue));
    leased = splitter.held();
    cut = std::min(cut, splitter.cut_bound());
    best = run.best();
    solution = run.best_actions();

    Key bound = cut;
    for (const auto& each : queue) bound = std::min(bound, each.bound);
    for (const auto& each : leased) bound = std::min(bound, each.bound);
    floor = std::max(floor, run.is_proved() ? kHopeless : bound);
    if (floor >= best || splitter.is_ending()) return run.stop(Reason::kStopped);
    if (queue.empty() && leased.empty()) ++pass, queue = {{}}, cut = kHopeless;
    if (!splitter.is_dry()) return;
    std::swap(queue[random.below(queue.size())], queue.back());
    splitter.receive(pass, leased = {queue.back()});
    queue.pop_back();
  }

  std::vector<Subproblem> queue = {{}}, leased;
  std::int64_t pass = 0;
  Key cut = kHopeless, best = kHopeless, floor = kUnbounded;
  Actions solution;
};

}  // namespace

// Large enough for every thread to get subproblems.
void check_threads(std::uint64_t seed) {
  Case given(seed, 8);
  const char* const names[] = {"bab", "ilds", "rbs", "auto"};
  given.settings.threads = kThreads[seed / 4 % 4];
  given.settings.learns = given.random.below(4) == 0;
  given.settings.luby_scale = 16;
  if (given.random.below(4) == 0) given.settings.memory = given.random.below(200'000);
  const bool is_whole = given.settings.memory == SIZE_MAX || seed % 4 != 3;
  std::int64_t nodes = 0;
  for (int round = 0; round < 3; ++round) {
    Run run = given.run();
    if (round == 2) run.limits.node_limit = given.random.below(nodes + 1);
    search(run, names[seed % 4]);
    require(run.bound() <= given.optimum && given.optimum <= run.best(),
            "bound <= optimum <= best on threads", seed);
    require(run.is_proved() || round == 2 || !is_whole, "threads reach a proof", seed);
    require(round != 1 || run.nodes() == nodes, "a run on threads repeats", seed);
    nodes = run.nodes();
  }
}

void check_lost_workers(std::uint64_t seed) {
  Case given(seed, 4 + seed % 4);
  Feeder feeder;
  for (int runs = 0; feeder.floor < feeder.best; ++runs) {
    require(runs < 100'000, "lost runs still make progress", seed);
    given.settings.threads = 1 + given.random.below(3);
    Run run = given.run();
    run.stake.is_fed = true;
    run.offer(feeder.solution);
    run.limits.node_limit = given.random.below(200);
    run.limits.poll_every(std::chrono::milliseconds(given.random.below(2) ? 0 : 1'000'000));
    run.listener.poll = [&] {
      feeder.poll(run, given.random);
      require(std::min(feeder.floor, feeder.best) <= given.optimum, "the bound is true", seed);
    };
    try {
      search(run, seed / 4 % 2 ? "bab" : "ilds");
    } catch (Feeder::Lost) {
    }
    std::ranges::copy(std::exchange(feeder.leased, {}), std::back_inserter(feeder.queue));
  }
  require(feeder.best == given.optimum, "lost runs lose no solution", seed);
}

}  // namespace hcp::jobs
