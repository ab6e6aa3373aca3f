#include "crew.hpp"

#include <algorithm>
#include <utility>

namespace hcp {
namespace {

// Jobs last a tenth of a millisecond, and waking a sleeping thread takes nearly as long.
void wait_until(const std::atomic<std::uint32_t>& counter, std::uint32_t value) {
  constexpr int kSpins = 4000, kYields = 400;
  for (int tries = 0;; ++tries) {
    const std::uint32_t seen = counter.load(std::memory_order_acquire);
    if (seen == value) return;
    if (tries > kSpins + kYields) {
      counter.wait(seen, std::memory_order_acquire);
    } else if (tries > kSpins) {
      std::this_thread::yield();
    }
  }
}

}  // namespace

Crew::~Crew() {
  job_ = nullptr;
  ++started_;
  started_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Crew::together(const std::function<void(int)>& job) {
  while (threads_.size() + 1 < members_.size()) {
    threads_.emplace_back(&Crew::serve, this, static_cast<int>(threads_.size()) + 1);
  }
  const Clock::time_point start = Clock::now();
  job_ = &job;
  const std::uint32_t round = ++started_;
  started_.notify_all();
  attempt(0);
  Calls& own = Calls::of_this_thread();
  for (std::size_t thread = 1; thread < members_.size(); ++thread) {
    while (!members_[thread].calls) std::this_thread::yield();
    own.await(members_[thread].calls);
    wait_until(members_[thread].finished, round);
  }
  own.await(nullptr);
  lasted_ += Clock::now() - start;
  for (const Member& member : members_) {
    if (member.failure) std::rethrow_exception(member.failure);
  }
}

std::pair<double, double> Crew::seconds() const {
  std::chrono::duration<double> busy{};
  for (const Member& member : members_) busy += member.busy;
  return {std::chrono::duration<double>(lasted_).count(), busy.count()};
}

void Crew::serve(int thread) {
  Member& member = members_[thread];
  member.calls = &Calls::watched();
  for (std::uint32_t round = 1;; ++round) {
    wait_until(started_, round);
    if (!job_) return;
    attempt(thread);
    member.finished = round;
    member.finished.notify_one();
  }
}

void Crew::attempt(int thread) {
  const Clock::time_point start = Clock::now();
  try {
    (*job_)(thread);
    members_[thread].busy += Clock::now() - start;
  } catch (...) {
    members_[thread].failure = std::current_exception();
  }
}

}  // namespace hcp
