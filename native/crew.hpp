// Threads that all run one job and then meet. What they compute never depends on their timing.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <thread>
#include <utility>
#include <vector>

#include "escape.hpp"

namespace hcp {

class Crew {
 public:
  explicit Crew(int size) : members_(size) {}
  ~Crew();

  // Runs `job(thread)` on each thread, the caller's being 0. Rethrows the lowest one's failure.
  void together(const std::function<void(int)>& job);
  // How long the jobs have lasted, and the sum of the time that each thread has worked at them.
  std::pair<double, double> seconds() const;

 private:
  using Clock = std::chrono::steady_clock;
  struct alignas(64) Member {
    std::atomic<std::uint32_t> finished = 0;  // the last job that it has done
    std::atomic<Calls*> calls = nullptr;
    std::exception_ptr failure;
    Clock::duration busy{};
  };

  void serve(int thread);
  void attempt(int thread);

  const std::function<void(int)>* job_ = nullptr;  // null tells the threads to end
  alignas(64) std::atomic<std::uint32_t> started_ = 0;
  alignas(64) std::vector<Member> members_;
  std::vector<std::thread> threads_;  // started by the first job, which easy instances never reach
  Clock::duration lasted_{};
};

}  // namespace hcp
