// A compiled model bound to one instance. This is all that the engine knows of a problem.
#pragma once

#include <cstdint>
#include <cstring>
#include <exception>
#include <string>
#include <utility>
#include <vector>

#include "cost.hpp"

namespace hcp {

// A state's words: its cost, its stage, then the fields in the order of Kernel::fields.
inline constexpr int kCost = 0;
inline constexpr int kStage = 1;
inline constexpr int kFirstField = 2;

// States are a few words long, too few for memcpy to pay.
inline void copy_state(const Word* __restrict from, std::size_t words, Word* __restrict to) {
  std::size_t word = 0;
  for (; word + 2 <= words; word += 2) {
    std::memcpy(to + word, from + word, 2 * sizeof(Word));
    asm("");  // keeps the compiler from making the call after all
  }
  if (word < words) to[word] = from[word];
}

struct Field {
  enum class Kind { kInt, kFloat, kBool, kSet } kind;
  int prefer;     // -1 where less is better, 1 where more is, else 0
  int words = 1;  // an array has a word an entry; the kernel sizes the sets
};

// The model raised an exception, or else `cause` says what it did wrong.
struct ModelFailure : std::exception {
  ModelFailure(std::string entry, std::string cause, std::vector<Word> state,
               std::vector<std::int32_t> actions)
      : entry(std::move(entry)),
        cause(std::move(cause)),
        state(std::move(state)),
        actions(std::move(actions)) {}
  const char* what() const noexcept override { return "the model failed"; }

  std::string entry, cause;
  std::vector<Word> state;
  std::vector<std::int32_t> actions;
};

// The watchdog ended a call of this entry, which had not returned.
struct HookCut : std::exception {
  HookCut(std::string entry, std::vector<Word> state)
      : entry(std::move(entry)), state(std::move(state)) {}
  const char* what() const noexcept override { return "a hook did not return"; }

  std::string entry;
  std::vector<Word> state;
};

inline constexpr const char* kCrashCause =
    "compiled code crashed, perhaps on an index out of range or on endless recursion";

// The states one step on from a parent. Reuse one: it keeps its memory.
struct Children {
  int count = 0;
  int tested = 0;  // actions that were tried to find them
  int words = 0;
  std::vector<std::int32_t> actions;
  std::vector<Key> bounds;  // no solution below a child costs less
  std::vector<Word> states;
  std::vector<double> steps;  // each one's own cost, where the largest step is the objective

  const Word* state(int child) const { return &states[static_cast<std::size_t>(child) * words]; }
  Word* state(int child) { return &states[static_cast<std::size_t>(child) * words]; }

  // Keeps the others in their order, and returns how many went.
  template <class Test>
  int drop_if(Test test) {
    const int before = std::exchange(count, 0);
    for (int child = 0; child < before; ++child) {
      if (test(child)) continue;
      const int kept = count++;
      if (kept == child) continue;
      actions[kept] = actions[child];
      bounds[kept] = bounds[child];
      steps[kept] = steps[child];
      copy_state(state(child), words, state(kept));
    }
    return before - count;
  }
};

class Kernel {
 public:
  // Numba's calling convention: a status other than 0 stands for an exception.
  // hcp/model/compiler/entries.py defines each entry.
  using Entry = std::int32_t (*)(Word* result, void** exception, Word* frame, Word, Word, Word,
                                 Word);
  struct Entries {
    Entry initial, expand, bound, candidates, rule, features;
  };
  struct Description {
    Entries entries;
    Word data, tables;  // addresses
    int stages, actions, set_size, feature_count;
    std::vector<Field> fields;  // those with a preference first, sets last
    bool minimise, monotone, prunes_by_bound, dominance;
    bool takes_largest = false, ends_early = false;
  };

  explicit Kernel(const Description& description);

  // It may be final already. If it is also a dead end, its cost is kHopeless.
  void initial(Word* state);
  // Where the model's bound prunes, children that cannot beat `cutoff` are left out.
  void expand(const Word* state, Key cutoff, Children& children);
  // The two halves of `expand`. `barred` is null, or has a flag for each action not to try.
  void generate(const Word* state, const std::uint8_t* barred, Children& children);
  void prune(Key cutoff, Children& children);
  // Takes the actions in turn, as `step` does, and returns how many it could. Each state that it
  // writes has the cost of its own step, as a double, in place of the total.
  int follow(const Word* state, const std::int32_t* actions, int count, Word* states);
  // False where the action is invalid or leads to a dead end. Dominance and bounds play no part.
  bool step(const Word* state, int action, Word* child);
  // A bound for each of `count` adjacent states, by the model's own if it has one.
  void estimate(const Word* states, int count, Key* bounds);
  // The bound that pruning may use: that estimate, or less at a weaker level.
  void bound(const Word* states, int count, Key* bounds);
  // The hand rule's scores, higher being better.
  void rule(const Word* state, const std::int32_t* actions, int count, Key* scores);
  void features(const Word* state, const std::int32_t* actions, int count, float* out);
  void use_tables(Word address) {
    frame_[kTables] = address;
    ++tables_version_;
  }
  Word tables() const { return frame_[kTables]; }
  std::int64_t tables_version() const { return tables_version_; }

  // Before the first step, there is no largest one.
  Key no_cost() const { return takes_largest ? kUnbounded : 0; }
  double cost(Key key) const {
    return key == no_cost() ? 0 : floating ? double_of(key) : static_cast<double>(key);
  }
  bool is_final(const Word* state) const { return state[kStage] == stages; }
  bool has_bound() const { return entries_.bound != nullptr; }
  bool has_rising_estimates() const { return prunes_by_bound_ || monotone_; }
  bool prunes_by_bound() const { return prunes_by_bound_; }

  const int stages, actions, set_size, set_words, words, feature_count;
  const std::vector<Field> fields;
  const int sign;            // a cost is the total of the rewards times this
  const bool takes_largest;  // the objective is the largest step, not their sum
  const bool ends_early;  // a solution may have fewer decisions; its last state skips to `stages`
  bool floating = false;  // whether rewards are floats

 private:
  enum Frame {
    kData,
    kTables,
    kActions,
    kWords,
    kSetWords,
    kSetSize,
    kFeatures,
    kDominance,
    kFloat,
    kChained,
    kStages,
    kFrame
  };

  // False where the model raised an exception.
  bool call(const char* name, Entry entry, Word& result, const Word* state, Word b = 0, Word c = 0,
            Word d = 0);
  int offer(const Word* state, std::int32_t* offered);
  int advance(const Word* state, std::int32_t* offered, int count, Word* children);
  void add_costs(const Word* state, Word* children, int count) const;
  void estimate_open(const Word* states, int count, Key* bounds);
  double step_cost(Word reward) const {
    return sign * (floating ? std::bit_cast<double>(reward) : static_cast<double>(reward));
  }
  Key cost_after(const Word* state, Word reward) const;
  Key bound_from(const Word* state, Word remaining, bool is_float) const;
  [[noreturn]] void fail(const char* entry, const char* cause, const Word* state,
                         const std::int32_t* offered = nullptr, int count = 0) const;

  const Entries entries_;
  const bool monotone_, prunes_by_bound_, dominance_;
  Word frame_[kFrame];
  std::int64_t tables_version_ = 0;
};

}  // namespace hcp
