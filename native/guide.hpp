// A guide orders a state's children. It never removes one, so it cannot make a proof wrong.
#pragma once

#include <cstdint>
#include <memory>

#include "kernel.hpp"

namespace hcp {

class Guide {
 public:
  virtual ~Guide() = default;
  // A score for each of two or more children, higher being better. Runs without the GIL.
  virtual void score(const Word* state, const Children& children, float* scores) = 0;

  std::int64_t cache_hits = 0;
  std::int64_t cache_lookups = 0;
};

// These score each child by minus its rank. Ties go to the lower action.
std::shared_ptr<Guide> rule_guide(std::shared_ptr<Kernel> kernel);
std::shared_ptr<Guide> bound_guide(std::shared_ptr<Kernel> kernel);
std::shared_ptr<Guide> random_guide(std::uint64_t seed);

}  // namespace hcp
