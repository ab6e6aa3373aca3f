#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "portfolio.hpp"
#include "tour.hpp"

namespace py = pybind11;
using namespace hcp::baselines;
using namespace py::literals;

PYBIND11_MODULE(_cp_baselines, module) {
  using Row = std::vector<int>;
  using Matrix = std::vector<Row>;
  const py::call_guard<py::gil_scoped_release> released;
  module.attr("GECODE_VERSION") = GECODE_VERSION;

  py::class_<Limits>(module, "Limits")
      .def(py::init<std::optional<double>, std::optional<std::uint64_t>>(), "seconds"_a, "nodes"_a);
  py::class_<Outcome>(module, "Outcome")
      .def_readonly("solution", &Outcome::solution)
      .def_readonly("trace", &Outcome::trace)
      .def_readonly("nodes", &Outcome::nodes)
      .def_readonly("complete", &Outcome::complete);

  py::class_<TourInstance>(module, "TourInstance")
      .def(py::init<Matrix, Matrix, Row, Row>(), "cost"_a, "travel"_a, "open"_a, "close"_a);
  module.def("solve_tour", &solve_tour, "instance"_a, "limits"_a, released);

  py::class_<Term>(module, "Term")
      .def(py::init<int, double, double, double, Row>(), "degree"_a, "weight"_a, "unit"_a,
           "offset"_a, "figures"_a);
  py::class_<PortfolioInstance>(module, "PortfolioInstance")
      .def(py::init<Row, int, std::vector<Term>, bool>(), "price"_a, "budget"_a, "terms"_a,
           "floored"_a);
  module.def("solve_portfolio", &solve_portfolio, "instance"_a, "limits"_a, released);
}
