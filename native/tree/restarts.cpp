// Restart-based search. Most restarts are too short to split, so each thread makes whole ones,
// and they take the Luby sequence in turn.
#include <bit>

#include "../searches.hpp"
#include "forest.hpp"

namespace hcp {
namespace {

// 1, 1, 2, 1, 1, 2, 4, ..., from index 1.
std::int64_t luby(std::uint64_t index) {
  while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
  return static_cast<std::int64_t>((index + 1) / 2);
}

class Restarts final : Forest {
 public:
  Restarts(Run& run, Sharing& sharing) : Forest(run, sharing) {
    for (int thread = 0; thread < run.threads(); ++thread) {
      seats_.push_back({run.stake.index + std::int64_t{thread} * run.stake.count});
    }
  }

  void search() {
    if (run_.is_over()) return;
    run_.prove(root_bound());
    while (!run_.is_proved()) {
      search_a_slice();
      if (std::ranges::none_of(trees_, [&](const auto& tree) { return has_more(*tree); })) {
        run_.stop(Reason::kSearchLimit);
      }
      if (meet()) break;
    }
    run_.prove(bound());
  }

 private:
  struct alignas(64) Seat {
    std::int64_t next;  // the number of its next restart
    Key bound = kUnbounded;
  };

  bool has_more(const Tree& tree) const {
    const Seat& seat = seats_[tree.worker.thread];
    return tree.is_open() || (seat.next <= run_.settings.max_restarts && seat.bound < run_.best());
  }

  bool start(Tree& tree) override {
    if (!has_more(tree)) return false;
    std::int64_t& next = seats_[tree.worker.thread].next;
    const std::int64_t failures = luby(next + 1) * run_.settings.luby_scale;
    tree.start({.number = next, .failures = failures, .samples = true}, {});
    next += std::int64_t{run_.threads()} * run_.stake.count;
    return true;
  }

  void note_end(const Tree& tree) override {
    Key& bound = seats_[tree.worker.thread].bound;
    bound = std::max(bound, tree.bound());
  }

  void settle() override {
    for (const Seat& seat : seats_) run_.prove(seat.bound);
  }

  // Each restart is of the whole problem.
  Key bound() const override {
    Key most = kUnbounded;
    for (const auto& tree : trees_) {
      if (tree->is_open()) most = std::max(most, tree->bound());
    }
    return most;
  }

  std::vector<Seat> seats_;
};

}  // namespace

void restarts(Run& run, Sharing& sharing) { Restarts(run, sharing).search(); }

}  // namespace hcp
