// A compiled model bound to one instance. This is all that the engine knows of a problem.
#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <vector>

#include "cost.hpp"

namespace hcp {

// A state's words: its cost, its stage, then the fields in the order of Kernel::fields.
inline constexpr int kCost = 0;
inline constexpr int kStage = 1;
inline constexpr int kFirstField = 2;

struct Field {
  enum class Kind { kInt, kFloat, kBool, kSet } kind;
  int prefer;  // -1 where less is better, 1 where more is, else 0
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

  const Word* state(int child) const { return &states[static_cast<std::size_t>(child) * words]; }
  Word* state(int child) { return &states[static_cast<std::size_t>(child) * words]; }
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
  };

  explicit Kernel(const Description& description);

  void initial(Word* state);
  // Where the model's bound prunes, children that cannot beat `cutoff` are left out.
  void expand(const Word* state, Key cutoff, Children& children);
  // False where the action is invalid or leads to a dead end. Dominance and bounds play no part.
  bool step(const Word* state, int action, Word* child);
  // A bound for each of `count` adjacent states of one stage, by the model's own if it has one.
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
  std::int64_t tables_version() const { return tables_version_; }

  double cost(Key key) const { return floating ? double_of(key) : static_cast<double>(key); }
  bool prunes_by_bound() const { return prunes_by_bound_; }

  const int stages, actions, set_words, words, feature_count;
  const std::vector<Field> fields;
  const int sign;         // a cost is the total of the rewards times this
  bool floating = false;  // whether rewards are floats
  // There are no stages, and the initial state fails the model's end condition.
  bool fails_without_stages = false;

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
    kFrame
  };

  // False where the model raised an exception.
  bool call(const char* name, Entry entry, Word& result, const Word* state, Word b = 0, Word c = 0,
            Word d = 0);
  int offer(const Word* state, std::int32_t* offered);
  int advance(const Word* state, std::int32_t* offered, int count, Word* children);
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
