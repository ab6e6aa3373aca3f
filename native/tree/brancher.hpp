// The model inside Gecode: a propagator for its valid actions, and a brancher in stage order.
#pragma once

namespace hcp {

class DecisionSpace;
class Tree;

void post_model(DecisionSpace& space, Tree& tree);

}  // namespace hcp
