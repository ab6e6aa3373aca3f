#include "constraints.hpp"

#include <gecode/int.hh>

namespace hcp {
namespace {

using namespace Gecode;

TupleSet table_of(const Constraint& constraint) {
  const int arity = static_cast<int>(constraint.variables.size());
  TupleSet table(arity);
  for (std::size_t first = 0; first < constraint.values.size(); first += arity) {
    table.add(IntArgs(arity, &constraint.values[first]));
  }
  table.finalize();
  return table;
}

// The last of `x` is the result. Only the end of the others is ever idle.
void post_from_end(Space& home, const IntVarArgs& x, int idle, int place) {
  const int stages = x.size() - 1;
  IntVarArgs backwards;
  for (int stage = stages; stage-- > 0;) backwards << x[stage];
  const IntVar skipped(home, 0, stages);
  count(home, backwards, idle, IRT_EQ, skipped);
  for (int padding = 0; padding < place; ++padding) backwards << IntVar(home, idle, idle);
  element(home, backwards.slice(place - 1), skipped, x[stages]);
}

void post_one(Space& home, const Constraint& constraint, const IntVarArgs& x, BoolVar holds) {
  const IntArgs values(constraint.values);
  switch (constraint.kind) {
    case Constraint::Kind::kMember:
      return dom(home, x[0], IntSet(values), holds);
    case Constraint::Kind::kAtMost:
      return linear(home, values, x, IRT_LQ, constraint.constant, holds);
    case Constraint::Kind::kEqual:
      return linear(home, values, x, IRT_EQ, constraint.constant, holds);
    case Constraint::Kind::kPrecede:
      return precede(home, x, values[0], values[1]);
    case Constraint::Kind::kDistinct:
      return values.size() ? distinct(home, x, values[0]) : distinct(home, x);
    case Constraint::Kind::kTable:
      // The reified propagator waits for the flag, and the plain one prunes at once.
      if (constraint.makes_flag) return extensional(home, x, table_of(constraint), holds);
      return extensional(home, x, table_of(constraint));
    case Constraint::Kind::kLookUp:
      return element(home, values, x[0], x[1]);
    case Constraint::Kind::kFromEnd:
      return post_from_end(home, x, values[0], constraint.constant);
  }
}

}  // namespace

void post_constraints(Space& home, const IntVarArgs& decisions,
                      const std::vector<Constraint>& constraints) {
  IntVarArgs variables(decisions);
  for (const Constraint& constraint : constraints) {
    IntVarArgs x;
    for (int variable : constraint.variables) x << variables[variable];
    if (constraint.kind == Constraint::Kind::kLookUp) {
      x << IntVar(home, IntSet(IntArgs(constraint.values)));
      variables << x[1];
    } else if (constraint.kind == Constraint::Kind::kFromEnd) {
      x << IntVar(home, 0, constraint.values[0]);
      variables << x[x.size() - 1];
    }
    const BoolVar holds(home, constraint.makes_flag ? 0 : 1, 1);
    post_one(home, constraint, x, holds);
    if (constraint.makes_flag) {
      variables << IntVar(home, 0, 1);
      channel(home, holds, variables[variables.size() - 1]);
    }
  }
}

}  // namespace hcp
