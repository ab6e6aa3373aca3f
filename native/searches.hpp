// The searches. Each leaves its solution and its bound in the run.
#pragma once

#include <string>

#include "run.hpp"
#include "sharing.hpp"

namespace hcp {

void search(Run& run, const std::string& name);

void branch_and_bound(Run& run, Sharing& sharing);
void limited_discrepancy(Run& run, Sharing& sharing);
void restarts(Run& run, Sharing& sharing);
void dive(Run& run, Sharing& sharing);
void beam(Run& run, Sharing& sharing);

}  // namespace hcp
