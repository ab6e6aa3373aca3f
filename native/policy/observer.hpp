// Writes the features of a state's offered actions, for searches and environments alike.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "../features/view.hpp"
#include "../kernel.hpp"

namespace hcp {

// What the model's bound says that a solution through the state costs, or else the cost so far.
double least_total(Kernel& kernel, const Word* state);

class Observer {
 public:
  // The model's own features, or none where the kernel has none. An item is what an action
  // concerns: the action itself, or with `by_stage` the stage.
  Observer(std::shared_ptr<Kernel> kernel, bool by_stage);
  // Features without a view: how each child differs from its parent, then the item's row of
  // `columns`.
  Observer(std::shared_ptr<Kernel> kernel, bool by_stage, int column_count,
           std::vector<float> columns);
  Observer(std::shared_ptr<Kernel> kernel, View view);

  Observer on(std::shared_ptr<Kernel> kernel) const {
    Observer twin = *this;
    twin.kernel_ = std::move(kernel);
    return twin;
  }

  Kernel& kernel() const { return *kernel_; }
  int width() const { return width_; }
  int items() const { return by_stage_ ? kernel_->stages : kernel_->actions; }
  std::size_t item(const Word* state, int action) const {
    return by_stage_ ? state[kStage] : action;
  }
  bool reads_cost() const { return by_default_ || view_; }
  View* view() { return view_ ? &*view_ : nullptr; }
  // With a view, the features of the state that was observed last.
  const std::vector<float>& summary() const { return summary_; }

  // `out` has `width` numbers for each child.
  void observe(const Word* state, const Children& children, float* out);

 private:
  void write_defaults(const Word* state, const Children& children, float* out);
  double quantity(const Word* words, const Field& field) const;
  void write_changes(double before, Word stage, float* out) const;

  std::shared_ptr<Kernel> kernel_;
  bool by_stage_, by_default_ = false;
  int width_, column_count_ = 0;
  std::vector<float> columns_;
  std::vector<double> changes_;  // of one quantity, for each child
  std::optional<View> view_;
  std::vector<float> summary_;
};

}  // namespace hcp
