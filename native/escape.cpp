#include "escape.hpp"

#include <link.h>
#include <signal.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <mutex>
#include <thread>
#include <vector>

namespace hcp {
namespace {

constexpr std::array kCrashes = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
constexpr int kBadInput = 2, kInterrupted = 130;  // exit codes, as in hcp/cli/common.py
constexpr int kMostInterrupts = 3;

using Handler = void (*)(int, siginfo_t*, void*);
using Range = std::pair<std::uintptr_t, std::uintptr_t>;

struct Request {
  Calls* calls;
  std::uint64_t call;
  bool (*holds_lock)();
  std::vector<Range> libraries;
};

std::atomic<const Request*> request = nullptr;
std::atomic<int> interrupt_count = 0;
std::atomic<Calls*> guarded = nullptr;
std::atomic<bool> crashed = false;
std::string crash_line, stuck_line;
struct sigaction interrupt_before;

struct sigaction install(int signal, Handler handler, int flags) {
  struct sigaction action = {}, before = {};
  action.sa_sigaction = handler;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | flags;
  sigaction(signal, &action, &before);
  return before;
}

// A model's machine code lies outside all of these.
std::vector<Range> libraries() {
  std::vector<Range> ranges;
  const auto add = [](dl_phdr_info* library, std::size_t, void* found) {
    for (int i = 0; i < library->dlpi_phnum; ++i) {
      const auto& part = library->dlpi_phdr[i];
      const std::uintptr_t start = library->dlpi_addr + part.p_vaddr;
      if (part.p_type == PT_LOAD && part.p_flags & PF_X) {
        static_cast<std::vector<Range>*>(found)->emplace_back(start, start + part.p_memsz);
      }
    }
    return 0;
  };
  dl_iterate_phdr(add, &ranges);
  return ranges;
}

bool is_within(const std::vector<Range>& ranges, [[maybe_unused]] void* context) {
#if defined(__x86_64__)
  const std::uintptr_t at = static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP];
#elif defined(__aarch64__)
  const std::uintptr_t at = static_cast<ucontext_t*>(context)->uc_mcontext.pc;
#else
  const std::uintptr_t at = 0;
#endif
  return std::ranges::any_of(ranges, [at](Range r) { return r.first <= at && at < r.second; });
}

[[noreturn]] void die(const std::string& line, int code) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, line.data(), line.size());
  _exit(code);
}

void on_interrupt(int signal, siginfo_t* info, void* context) {
  if (++interrupt_count >= kMostInterrupts && guarded) die(stuck_line, kInterrupted);
  if (interrupt_before.sa_flags & SA_SIGINFO) {
    interrupt_before.sa_sigaction(signal, info, context);
  } else {
    interrupt_before.sa_handler(signal);
  }
}

}  // namespace

struct Handlers {
  static void leave(Calls* calls, Exit exit, int signal) {
    if (!pthread_equal(calls->thread_, pthread_self()) || !calls->landing_) return;
    calls->exit_ = exit;
    Landing* landing = calls->landing_.exchange(nullptr);
    // The jump restores no mask. Until here the signal is blocked, or a queue of them would nest.
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, signal);
    pthread_sigmask(SIG_UNBLOCK, &blocked, nullptr);
    HCP_JUMP(*landing);
  }

  static void on_request(int signal, siginfo_t*, void* context) {
    const Request* asked = request;
    if (!asked || asked->calls->current() != asked->call) return;
    if (is_within(asked->libraries, context) || asked->holds_lock()) return;
    leave(asked->calls, Exit::kAbandoned, signal);
  }

  static void on_crash(int signal, siginfo_t*, void*) {
    if (!crashed.exchange(true)) leave(guarded, Exit::kCrashed, signal);
    die(crash_line, kBadInput);
  }
};

Calls& Calls::watched() {
  Calls& calls = of_this_thread();
  calls.thread_ = pthread_self();
  return calls;
}

Exit Calls::land() { return of_this_thread().exit_; }

void Calls::abandon(std::uint64_t call, bool (*holds_lock)()) {
  if (Calls* other = awaited_) return other->abandon(call, holds_lock);
  static std::mutex one_at_a_time;
  static Request asked;
  const std::lock_guard lock(one_at_a_time);
  const int signal = SIGRTMIN + 5;
  install(signal, Handlers::on_request, SA_RESTART);
  asked = {this, call, holds_lock, libraries()};
  request = &asked;
  for (int tries = 0; tries < 200 && current() == call; ++tries) {
    pthread_kill(thread_, signal);
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  request = nullptr;
}

void count_interrupts(bool on) {
  static int depth = 0;
  depth += on ? 1 : -1;
  if (depth != int{on}) return;
  struct sigaction now;
  sigaction(SIGINT, nullptr, &now);
  interrupt_count = 0;
  if (now.sa_sigaction == on_interrupt) {
    if (!on) sigaction(SIGINT, &interrupt_before, nullptr);
  } else if (on && now.sa_handler != SIG_DFL && now.sa_handler != SIG_IGN) {
    interrupt_before = now;
    install(SIGINT, on_interrupt, now.sa_flags & SA_RESTART);
  }
}

int interrupts() { return interrupt_count; }

void guard_process(const std::string& model) {
  static std::array<struct sigaction, kCrashes.size()> before;
  static std::array<char, 1 << 16> room;  // endless recursion leaves the handler no stack
  static stack_t stack_before;
  if (guarded.exchange(nullptr)) {
    for (std::size_t i = 0; i < kCrashes.size(); ++i) sigaction(kCrashes[i], &before[i], nullptr);
    sigaltstack(&stack_before, nullptr);
  }
  crashed = false;
  if (model.empty()) return;
  crash_line = "hcp: " + model + ": the process crashed while it ran this model; run hcp check\n";
  stuck_line = "hcp: " + model + ": interrupted in code that does not return to Python\n";
  guarded = &Calls::watched();
  const stack_t stack = {.ss_sp = room.data(), .ss_flags = 0, .ss_size = room.size()};
  sigaltstack(&stack, &stack_before);
  for (std::size_t i = 0; i < kCrashes.size(); ++i) {
    before[i] = install(kCrashes[i], Handlers::on_crash, 0);
  }
}

bool has_crashed() { return crashed; }

}  // namespace hcp
