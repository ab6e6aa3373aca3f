// Side constraints on the decisions, in the few forms that hcp/search/constraints lowers them to.
#pragma once

#include <vector>

namespace Gecode {
class Space;
class IntVarArgs;
}  // namespace Gecode

namespace hcp {

// Variables are numbered: first a decision a stage, then the others in the order of their making.
struct Constraint {
  enum class Kind {
    kMember,    // the variable is one of the values
    kAtMost,    // the sum of the variables times the values is at most the constant
    kEqual,     // that sum equals the constant
    kPrecede,   // values[1] is not taken before values[0] has been
    kDistinct,  // no two variables are equal, except in the one value, if it is given
    kTable,     // the variables spell one of the rows, which lie end to end in the values
    kLookUp,    // makes a new variable: the value at the index that the variable holds
    kFromEnd,   // makes a new variable: of those before the first that is values[0], the one
                // `constant` from the end; or values[0] if there are too few
  } kind;
  std::vector<int> variables;
  std::vector<int> values;
  int constant;
  bool makes_flag;  // a new 0-1 variable says whether it holds; for members, sums and tables
};

void post_constraints(Gecode::Space& home, const Gecode::IntVarArgs& decisions,
                      const std::vector<Constraint>& constraints);

}  // namespace hcp
