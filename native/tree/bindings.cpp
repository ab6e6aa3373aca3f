// What hcp/parallel needs of hcp._native. Costs cross as keys, which compare exactly.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "splitter.hpp"

namespace py = pybind11;

namespace hcp {
namespace {

using Fields = std::tuple<std::vector<std::int32_t>, Actions, Key>;

std::vector<Fields> fields_of(std::vector<Subproblem> subproblems) {
  std::vector<Fields> all;
  for (Subproblem& each : subproblems) {
    all.emplace_back(std::move(each.ranks), std::move(each.actions), each.bound);
  }
  return all;
}

void receive(Splitter& splitter, std::int64_t pass, const std::vector<Fields>& all) {
  std::vector<Subproblem> subproblems;
  for (const auto& [ranks, actions, bound] : all) subproblems.push_back({ranks, actions, bound});
  splitter.receive(pass, std::move(subproblems));
}

void take_part(Run& run, int index, int count, bool is_fed, int poll_milliseconds) {
  run.stake = {index, count, is_fed};
  run.limits.poll_every(std::chrono::milliseconds(poll_milliseconds));
}

}  // namespace

void bind_splitting(py::module_& module, py::class_<Run>& run_class) {
  module.attr("HOPELESS") = kHopeless;
  module.attr("UNBOUNDED") = kUnbounded;
  py::class_<Splitter>(module, "Splitter")
      .def("receive", &receive)
      .def("give", [](Splitter& self, std::size_t wanted) { return fields_of(self.give(wanted)); })
      .def_property_readonly("held", [](Splitter& self) { return fields_of(self.held()); })
      .def_property_readonly("cut_bound", &Splitter::cut_bound)
      .def_property_readonly("is_dry", &Splitter::is_dry)
      .def_property_readonly("has_news", &Splitter::has_news)
      .def_property_readonly("is_ending", &Splitter::is_ending);
  run_class.def("take_part", &take_part)
      .def("prove_key", &Run::prove)
      .def("count_nodes", [](Run& run, std::int64_t nodes) { run.worker().nodes += nodes; })
      .def_property_readonly("best_key", &Run::best)
      .def_property_readonly("bound_key", &Run::bound)
      .def_property_readonly("seconds_together", [](Run& run) { return run.crew().seconds(); })
      .def_property_readonly("guide", [](Run& run) { return run.worker().guide; })
      .def_property_readonly("splitter", [](Run& run) { return run.stake.splitter; });
}

}  // namespace hcp
