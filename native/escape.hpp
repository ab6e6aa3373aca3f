// A way out of a model's machine code, where it never returns or crashes.
#pragma once

#include <pthread.h>
#include <setjmp.h>

#include <atomic>
#include <cstdint>
#include <string>

namespace hcp {

// GCC's own jump saves three words, and takes a fraction of the time of the C library's.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
using Landing = void* [5];
#define HCP_MARK(landing) __builtin_setjmp(landing)
#define HCP_JUMP(landing) __builtin_longjmp(landing, 1)
#else
using Landing = sigjmp_buf;
#define HCP_MARK(landing) sigsetjmp(landing, 0)
#define HCP_JUMP(landing) siglongjmp(landing, 1)
#endif

enum class Exit { kReturned, kAbandoned, kCrashed };

// One thread's calls of compiled code. Other threads may watch them, while this one lives.
class Calls {
 public:
  static Calls& of_this_thread() {
    static constinit thread_local Calls calls;
    return calls;
  }
  // The same, made ready for a signal to end its calls.
  static Calls& watched();

  // A signal's handler jumps back here, so `code` must own nothing that needs destroying.
  template <class Code>
  Exit run(Code code) {
    Landing landing;
    if (HCP_MARK(landing) != 0) return land();
    count_.store(count_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    landing_.store(&landing, std::memory_order_release);
    code();
    landing_.store(nullptr, std::memory_order_relaxed);
    return Exit::kReturned;
  }

  // A number of the call under way, or 0 between calls.
  std::uint64_t current() const {
    if (const Calls* other = awaited_) return other->current();
    return landing_ ? count_.load() : 0;
  }
  // While this thread waits for another, whoever watches it sees and ends the other's calls.
  void await(Calls* other) { awaited_.store(other, std::memory_order_release); }
  // From another thread. It may miss: the call is left only at an instruction of its own, where it
  // holds no library's lock, and only while `holds_lock` is false.
  void abandon(std::uint64_t call, bool (*holds_lock)());

 private:
  friend struct Handlers;

  static Exit land();

  pthread_t thread_{};
  std::atomic<Landing*> landing_ = nullptr;
  std::atomic<Calls*> awaited_ = nullptr;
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
