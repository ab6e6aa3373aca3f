#include "splitter.hpp"

namespace hcp {
namespace {

constexpr std::size_t kStock = 8;  // subproblems a thread; many of them end within a slice
constexpr std::int64_t kFewestFailures = 100;

}  // namespace

Splitter::Splitter(Run& run, Sharing& sharing, PassAt pass_at)
    : Forest(run, sharing), pass_at_(std::move(pass_at)), seats_(run.threads()) {}

void Splitter::search(std::int64_t last, bool ends_with_news) {
  ends_with_news_ = ends_with_news;
  if (run_.stake.is_fed) {
    run_.stake.splitter = this;
    if (!run_.is_proved()) run_.prove(root_bound());
    while (!meet()) {
      look_for_news();
      is_dry() ? run_.listener.poll() : work_a_slice();
    }
    is_ending_ = true;
    return run_.listener.poll();
  }
  for (std::int64_t number = 0; !run_.is_over(); ++number) {
    receive(number, {{{}, {}, root_bound()}});
    run_.prove(bound());
    do work_a_slice();
    while (!is_dry() && !meet() && !look_for_news());
    run_.prove(bound());
    if (number == last) run_.stop(Reason::kSearchLimit);
  }
}

void Splitter::work_a_slice() {
  if (trees_.size() > 1) restock(kStock * trees_.size());
  // The idle threads get the first places.
  std::size_t place = 0;
  for (const bool is_open : {false, true}) {
    for (const auto& tree : trees_) {
      if (tree->is_open() == is_open) seats_[tree->worker.thread].next = place++;
    }
  }
  search_a_slice();
}

bool Splitter::start(Tree& tree) {
  Seat& seat = seats_[tree.worker.thread];
  while (seat.next < queue_.size()) {
    Subproblem& queued = queue_[std::exchange(seat.next, seat.next + seats_.size())];
    seat.has_taken = true;
    Subproblem taken = std::exchange(queued, {{}, {}, kHopeless});
    if (taken.bound >= run_.best()) continue;
    tree.start(pass_, std::move(taken));
    return true;
  }
  return false;
}

void Splitter::note_end(const Tree& tree) {
  Key& cut = seats_[tree.worker.thread].cut_bound;
  cut = std::min(cut, tree.bound());
}

void Splitter::settle() {
  bool has_taken = false;
  for (Seat& seat : seats_) has_taken |= std::exchange(seat.has_taken, false);
  if (!has_taken) return;
  std::erase_if(queue_, [&](const Subproblem& each) { return each.bound >= run_.best(); });
}

// The earliest branches are likely the largest.
void Splitter::restock(std::size_t wanted) {
  if (queue_.size() >= wanted) return;
  while (queue_.size() < wanted) {
    const auto stage = [](const auto& tree) { return tree->stage_to_split().value_or(INT32_MAX); };
    const auto& tree = *std::ranges::min_element(trees_, {}, stage);
    if (!tree->stage_to_split()) break;
    tree->split(stage(tree), queue_);
  }
  std::ranges::sort(queue_);
}

void Splitter::receive(std::int64_t pass, std::vector<Subproblem> subproblems) {
  if (pass != pass_.number) {
    pass_ = pass_at_(pass);
    pass_.number = pass;
    queue_.clear();
    for (const auto& tree : trees_) tree->abandon();
    std::ranges::fill(seats_, Seat{});
    has_news_ = false;
    earlier_failures_ = failures();
  }
  std::ranges::move(subproblems, std::back_inserter(queue_));
  std::ranges::sort(queue_);
}

std::vector<Subproblem> Splitter::give(std::size_t wanted) {
  if (wanted == 0) return {};
  restock(2 * wanted);
  const bool is_busy = std::ranges::any_of(trees_, &Tree::is_open);
  std::vector<Subproblem> kept, given;
  for (std::size_t place = 0; place < queue_.size(); ++place) {
    (place % 2 == is_busy ? kept : given).push_back(std::move(queue_[place]));
  }
  queue_ = std::move(kept);
  return given;
}

std::vector<Subproblem> Splitter::held() const {
  std::vector<Subproblem> held = queue_;
  for (const auto& tree : trees_) {
    if (tree->is_open()) held.push_back(tree->subproblem());
  }
  return held;
}

bool Splitter::is_dry() const {
  return queue_.empty() && std::ranges::none_of(trees_, &Tree::is_open);
}

Key Splitter::cut_bound() const {
  Key least = kHopeless;
  for (const auto& tree : trees_) {
    least = std::min(least, seats_[tree->worker.thread].cut_bound);
    if (tree->is_open()) least = std::min(least, tree->cut_bound());
  }
  return least;
}

Key Splitter::bound() const {
  if (run_.stake.is_fed) return kUnbounded;  // the rest of the pass is in other hands
  Key least = cut_bound();
  for (const Subproblem& each : queue_) least = std::min(least, each.bound);
  for (const auto& tree : trees_) {
    if (tree->is_open()) least = std::min(least, tree->bound());
  }
  return least;
}

bool Splitter::look_for_news() {
  if (!ends_with_news_ || failures() - earlier_failures_ < kFewestFailures) return false;
  const std::int64_t news = sharing_.learner()->last_gain();
  return has_news_ |= std::exchange(last_news_, news) != news;
}

std::int64_t Splitter::failures() const {
  std::int64_t total = 0;
  for (const auto& tree : trees_) total += tree->failures();
  return total;
}

}  // namespace hcp
