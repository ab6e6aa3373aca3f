// A way out of a model's machine code, where it never returns or crashes.
#pragma once

#include <setjmp.h>

#include <atomic>
#include <cstdint>
#include <string>

namespace hcp {

enum class Exit { kReturned, kAbandoned, kCrashed };

// One thread's calls of compiled code. Other threads may watch them, while this one lives.
class Calls {
 public:
  static Calls& of_this_thread();

  // A signal's handler jumps back here, so `code` must own nothing that needs destroying.
  template <class Code>
  Exit run(Code code) {
    sigjmp_buf landing;
    if (sigsetjmp(landing, 0) != 0) return land();
    enter(&landing);
    code();
    enter(nullptr);
    return Exit::kReturned;
  }

  // A number of the call under way, or 0 between calls.
  std::uint64_t current() const { return landing_ ? count_.load() : 0; }
  // From another thread. It may miss: the call is left only at an instruction of its own, where it
  // holds no library's lock, and only while `holds_lock` is false.
  void abandon(std::uint64_t call, bool (*holds_lock)());

 private:
  friend struct Handlers;

  Calls();
  void enter(sigjmp_buf* landing) {
    count_.store(count_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    landing_.store(landing, std::memory_order_release);
  }
  Exit land();

  const pthread_t thread_;
  std::atomic<sigjmp_buf*> landing_ = nullptr;
  std::atomic<std::uint64_t> count_ = 0;
  Exit exit_ = Exit::kReturned;
};

// Ctrl-C is counted between these two calls, and still reaches the handler that it had.
void count_interrupts(bool on);
int interrupts();

// While `model` is not empty, a crash in a call ends that call. Any other crash, and a third
// counted Ctrl-C, end the process with a line that names the model.
void guard_process(const std::string& model);
bool has_crashed();

}  // namespace hcp
