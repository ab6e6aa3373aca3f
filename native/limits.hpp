// Why and when a search ends.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

namespace hcp {

enum class Reason {
  kRunning,
  kFinished,
  kTimeLimit,
  kNodeLimit,
  kMemoryLimit,
  kSearchLimit,
  kStopped
};

using Clock = std::chrono::steady_clock;

// A deadline for an inner loop. Reading the clock costs as much as a small node, so while
// readings come quickly it skips some.
class Timer {
 public:
  bool has_run_out() {
    if (--skips_ > 0) return false;
    const Clock::time_point now = Clock::now();
    stride_ = now - last_ < kQuick ? std::min(2 * stride_, kLongestStride) : 1;
    last_ = now;
    skips_ = now < deadline ? stride_ : 0;
    return now >= deadline;
  }

  Clock::time_point deadline = Clock::time_point::max();

 private:
  static constexpr std::chrono::microseconds kQuick{100};
  static constexpr int kLongestStride = 32;

  Clock::time_point last_;
  int stride_ = 1, skips_ = 0;
};

class Limits {
 public:
  void set_time_left(double seconds) {
    const std::chrono::duration<double> left(std::min(seconds, 1e9));
    deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(left);
  }

  Reason reached(std::int64_t nodes, Clock::time_point now) const {
    if (nodes >= node_limit) return Reason::kNodeLimit;
    return now >= deadline_ ? Reason::kTimeLimit : Reason::kRunning;
  }

  // True ten times a second, unless told otherwise.
  bool poll_is_due(Clock::time_point now) {
    if (now < next_poll_) return false;
    next_poll_ = now + poll_interval_;
    return true;
  }

  Clock::time_point deadline() const { return deadline_; }

  void poll_every(std::chrono::milliseconds interval) {
    poll_interval_ = interval;
    next_poll_ = Clock::now();
  }

  std::int64_t node_limit = INT64_MAX;

 private:
  std::chrono::milliseconds poll_interval_{100};
  Clock::time_point deadline_ = Clock::time_point::max();
  Clock::time_point next_poll_ = Clock::now() + poll_interval_;
};

}  // namespace hcp
