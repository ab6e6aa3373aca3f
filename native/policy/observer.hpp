// Writes the features of a state's offered actions, for searches and environments alike.
#pragma once

#include <memory>
#include <vector>

#include "../kernel.hpp"

namespace hcp {

class Observer {
 public:
  // The model's own features, or none where the kernel has none. An item is what an action
  // concerns: the action itself, or with `by_stage` the stage.
  Observer(std::shared_ptr<Kernel> kernel, bool by_stage);
  // Default features: how each child differs from its parent, then the item's row of `columns`.
  Observer(std::shared_ptr<Kernel> kernel, bool by_stage, int column_count,
           std::vector<float> columns);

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
  bool reads_cost() const { return by_default_; }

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
};

}  // namespace hcp
