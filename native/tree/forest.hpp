// A tree for each thread. They search for a slice of counted work, and then meet: only there does
// the run change, so the result does not depend on the threads' timing.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "../sharing.hpp"
#include "tree.hpp"

namespace hcp {

class Forest {
 protected:
  Forest(Run& run, Sharing& sharing);
  Forest(const Forest&) = delete;
  virtual ~Forest() = default;

  // During a slice, on the tree's own thread: start it, if there is anything left for it, and note
  // that it has ended.
  virtual bool start(Tree& tree) = 0;
  virtual void note_end(const Tree& tree) = 0;
  // Right after a slice, before any listener can look.
  virtual void settle() {}
  // No solution that beats the best costs less than this.
  virtual Key bound() const = 0;

  void search_a_slice();
  // Gives the others their turns, and says whether the run is over.
  bool meet();
  Key root_bound() const;

  Run& run_;
  Sharing& sharing_;
  std::optional<SharedMemo> memo_;
  std::vector<std::unique_ptr<Tree>> trees_;

 private:
  void search_alone();
  void search_a_slice(Tree& tree, std::int64_t slice);

  std::int64_t next_refinement_, tables_version_;
};

}  // namespace hcp
