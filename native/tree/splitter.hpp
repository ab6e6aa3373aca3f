// One pass at a time, as a queue of subproblems. When it runs low, the trees give away branches
// that they have not begun. The same queue serves the run's threads, and other processes.
#pragma once

#include <functional>
#include <vector>

#include "forest.hpp"

namespace hcp {

class Splitter final : Forest {
 public:
  using PassAt = std::function<Pass(std::int64_t number)>;

  Splitter(Run& run, Sharing& sharing, PassAt pass_at);
  ~Splitter() override { run_.stake.splitter = nullptr; }

  // Makes the passes up to `last`, or else what it is fed of them. With `ends_with_news` a pass
  // ends when the guide has learned something, so that its first decisions are made again.
  void search(std::int64_t last, bool ends_with_news);

  // For whoever feeds it, from a poll. What it holds of an earlier pass is dropped.
  void receive(std::int64_t pass, std::vector<Subproblem> subproblems);
  // About half of what it has not begun, after splitting for `wanted`.
  std::vector<Subproblem> give(std::size_t wanted);
  // These and `cut_bound` account for all that it has received of this pass, and not given.
  std::vector<Subproblem> held() const;
  Key cut_bound() const;
  bool is_dry() const;
  bool has_news() const { return has_news_; }
  bool is_ending() const { return is_ending_; }

 private:
  struct alignas(64) Seat {
    std::size_t next = 0;  // the place in the queue that is this thread's to take
    bool has_taken = false;
    Key cut_bound = kHopeless;  // of the subproblems that it has ended
  };

  bool start(Tree& tree) override;
  void note_end(const Tree& tree) override;
  void settle() override;
  Key bound() const override;

  void work_a_slice();
  void restock(std::size_t wanted);
  bool look_for_news();
  std::int64_t failures() const;

  const PassAt pass_at_;
  Pass pass_{.number = -1};
  std::vector<Subproblem> queue_;  // sorted
  std::vector<Seat> seats_;
  bool ends_with_news_ = false, has_news_ = false, is_ending_ = false;
  std::int64_t last_news_ = 0, earlier_failures_ = 0;
};

}  // namespace hcp
