// What a policy sees of a model that has no features of its own. hcp/policy/views chooses the
// readings for a model, and says what each means.
#pragma once

#include <memory>
#include <vector>

#include "quantity.hpp"
#include "relation.hpp"

namespace hcp {

// One input of a network. The enumerations are in the order of hcp/policy/views/readings.py.
struct Reading {
  // Up to kRelation they can differ between a state's children.
  enum Source {
    kAction,
    kChange,
    kShare,
    kColumn,
    kSlack,
    kElement,
    kEntry,
    kRelation,
    kProgress,
    kChoices,
    kLevel,
    kPace,
    kRoom,
    kTotal,
    kUnevenness
  };
  enum Form { kPlain, kExcess, kAgainst, kRank, kMean, kLeast };
  // An index is read from a state's word, or is one of these.
  enum Index { kTheAction = -1, kTheMember = -2 };

  Source source;
  Form form;
  int quantity, table;  // a table is a column, a matrix or a relation
  int item, other;      // indices
  Group group;          // that a total goes over
  float centre, gain;
};

// What is the same for every thread.
struct ViewPlan {
  std::vector<Column> columns;
  std::vector<Matrix> matrices;
  std::vector<Reading> of_actions, of_state;
};

class View {
 public:
  // The quantities and relations point into the plan. The first quantity is the cost paid.
  View(std::shared_ptr<const ViewPlan> plan, std::vector<Quantity> quantities,
       std::vector<Relation> relations);

  int width() const { return static_cast<int>(plan_->of_actions.size()); }
  int summary_width() const { return static_cast<int>(plan_->of_state.size()); }
  // The cost of a usual step, and that which a value of 1 stands for.
  double step(Kernel& kernel);
  double unit(Kernel& kernel);

  // `rows` has `width` numbers for each of one or more children.
  void observe(Kernel& kernel, const Word* state, const Children& children, float* rows,
               float* summary);

 private:
  void find_changes(Kernel& kernel);
  void read_children(const Kernel& kernel, const Reading& reading);
  float read_state(const Kernel& kernel, const Reading& reading);
  float read_group(const Kernel& kernel, const Reading& reading);
  Word index(const Kernel& kernel, int which, int child) const;

  std::shared_ptr<const ViewPlan> plan_;
  std::vector<Quantity> quantities_;
  std::vector<Relation> relations_;
  bool is_measured_ = false;

  // Of the state under observation:
  const Word* state_ = nullptr;
  const Children* children_ = nullptr;
  std::vector<double> levels_;         // by quantity
  std::vector<float> changes_;         // [quantity][child], in usual steps
  std::vector<float> values_, spare_;  // by child
  std::vector<Key> bounds_;
  std::vector<int> indices_;
};

}  // namespace hcp
