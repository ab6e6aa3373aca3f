// The default view of a model, in hcp._native.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>

#include "view.hpp"

namespace py = pybind11;

namespace hcp {
namespace {

template <typename T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
// Source, form, quantity, table, item, other, side and set; then the centre and the gain.
using ReadingRow = std::tuple<std::array<int, 8>, float, float>;

Group make_group(const Kernel& kernel, int side, int field) {
  return {Group::Side(side), side >= Group::kIn ? first_word(kernel, field) : 0};
}

// Python gives an index as a field's number, or -1 for the action, -2 for the member, -3 the stage.
int make_index(const Kernel& kernel, int given) {
  return given >= 0 ? first_word(kernel, given) : given == -3 ? kStage : given;
}

std::vector<Reading> make_readings(const Kernel& kernel, const std::vector<ReadingRow>& rows) {
  std::vector<Reading> readings;
  for (const auto& [numbers, centre, gain] : rows) {
    const auto [source, form, quantity, table, item, other, side, set] = numbers;
    readings.push_back({Reading::Source(source), Reading::Form(form), quantity, table,
                        make_index(kernel, item), make_index(kernel, other),
                        make_group(kernel, side, set), centre, gain});
  }
  return readings;
}

View make_view(const Kernel& kernel, const std::vector<std::pair<Array<double>, double>>& columns,
               const std::vector<Array<float>>& matrices,
               const std::vector<std::array<int, 3>>& quantity_rows,
               const std::vector<std::array<int, 4>>& relation_rows,
               const std::vector<ReadingRow>& of_actions, const std::vector<ReadingRow>& of_state) {
  auto plan = std::make_shared<ViewPlan>();
  for (const auto& [values, unit] : columns) {
    plan->columns.push_back({{values.data(), values.data() + values.size()}, unit});
  }
  for (const Array<float>& each : matrices) {
    plan->matrices.push_back(
        {int(each.shape(0)), int(each.shape(1)), {each.data(), each.data() + each.size()}});
  }
  plan->of_actions = make_readings(kernel, of_actions);
  plan->of_state = make_readings(kernel, of_state);
  std::vector<Quantity> quantities;
  for (const auto [part, field, column] : quantity_rows) {
    const Column* weights = column < 0 ? nullptr : &plan->columns.at(column);
    quantities.emplace_back(kernel, Quantity::Part(part), field, weights);
  }
  std::vector<Relation> relations;
  for (const auto [matrix, side, set, statistic] : relation_rows) {
    relations.emplace_back(plan->matrices.at(matrix), make_group(kernel, side, set),
                           Relation::Statistic(statistic));
  }
  return {std::move(plan), std::move(quantities), std::move(relations)};
}

}  // namespace

void bind_view(py::module_& module) { py::class_<View>(module, "View").def(py::init(&make_view)); }

}  // namespace hcp
