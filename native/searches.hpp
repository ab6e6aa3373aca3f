// The searches. Each leaves its solution and its bound in the run.
#pragma once

#include "run.hpp"

namespace hcp {

void branch_and_bound(Run& run);
void limited_discrepancy(Run& run);
void restarts(Run& run);
void dive(Run& run);
void beam(Run& run);

}  // namespace hcp
