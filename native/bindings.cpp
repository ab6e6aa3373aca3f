// The module hcp._native. Its types are in hcp/_native.pyi.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cmath>
#include <map>
#include <optional>

#include "searches.hpp"

namespace py = pybind11;
using namespace py::literals;

namespace hcp {

void bind_escape(py::module_& module);
void bind_policy(py::module_& module);
void bind_splitting(py::module_& module, py::class_<Run>& run_class);

namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
template <class T>
using Names = std::map<std::string, T>;

// Whatever runs a hook lets go of the GIL, so that the watchdog's thread can end it.
template <class Step>
auto without_gil(Step step) {
  py::gil_scoped_release released;
  return step();
}

// A key in the model's own terms, or None for "no solution" and "no bound".
py::object total_of(const Kernel& kernel, Key key) {
  if (key == kHopeless || key == kUnbounded) return py::none();
  if (kernel.floating) return py::float_(double_of(kernel.sign * key));
  return py::int_(kernel.sign * key);
}

Key key_of_bound(const Kernel& kernel, const py::object& total) {
  const double cost = kernel.sign * total.cast<double>();
  if (std::isnan(cost)) return kUnbounded;
  if (kernel.floating) return key_of(cost);
  // No total reaches 2^61, so such a bound says that there is no solution, as it does in a hook.
  if (std::abs(cost) >= 0x1p61) return cost > 0 ? kHopeless : kUnbounded;
  if (PyIndex_Check(total.ptr())) return kernel.sign * total.cast<Key>();
  return round_bound_up(cost);
}

const Word* state_in(const Kernel& kernel, const Array<Word>& state) {
  if (state.size() != kernel.words || state.data()[kStage] >= kernel.stages) {
    throw py::value_error("this is not a state with a decision left");
  }
  return state.data();
}

using FieldFields = std::tuple<std::string, std::string, int>;

std::shared_ptr<Kernel> make_kernel(Names<Word> entries, Word data, Word tables, int stages,
                                    int actions, int set_size,
                                    const std::vector<FieldFields>& fields, int feature_count,
                                    bool minimise, bool monotone, bool prunes_by_bound,
                                    bool dominance, bool takes_largest, bool ends_early) {
  static const Names<Field::Kind> kinds = {{"int", Field::Kind::kInt},
                                           {"float", Field::Kind::kFloat},
                                           {"bool", Field::Kind::kBool},
                                           {"set", Field::Kind::kSet}};
  std::vector<Field> layout;
  for (const auto& [kind, prefer, words] : fields) {
    layout.push_back({kinds.at(kind), (prefer == "more") - (prefer == "less"), words});
  }
  const auto entry = [&](const char* name) {
    return reinterpret_cast<Kernel::Entry>(entries[name]);
  };
  return std::make_shared<Kernel>(
      Kernel::Description{{entry("initial"), entry("expand"), entry("bound"), entry("candidates"),
                           entry("rule"), entry("features")},
                          data,
                          tables,
                          stages,
                          actions,
                          set_size,
                          feature_count,
                          layout,
                          minimise,
                          monotone,
                          prunes_by_bound,
                          dominance,
                          takes_largest,
                          ends_early});
}

py::tuple expand(Kernel& kernel, const Array<Word>& state) {
  Children children;
  without_gil([&] { kernel.expand(state_in(kernel, state), kHopeless, children); });
  py::list bounds;
  for (int i = 0; i < children.count; ++i) bounds.append(total_of(kernel, children.bounds[i]));
  return py::make_tuple(Array<std::int32_t>(children.count, children.actions.data()),
                        Array<Word>({children.count, kernel.words}, children.state(0)), bounds);
}

void bind_kernel(py::module_& module) {
  static const py::handle failure_type =
      py::exception<ModelFailure>(module, "ModelFailure").release();
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const ModelFailure& failure) {
      py::set_error(failure_type,
                    py::make_tuple(failure.entry, failure.cause, failure.state, failure.actions));
    }
  });

  py::class_<Kernel, std::shared_ptr<Kernel>>(module, "Kernel", py::dynamic_attr())
      .def(py::init(&make_kernel), "entries"_a, "data"_a, "tables"_a, "stages"_a, "actions"_a,
           "set_size"_a, "fields"_a, "feature_count"_a, "minimise"_a, "monotone"_a,
           "prunes_by_bound"_a, "dominance"_a, "takes_largest"_a = false, "ends_early"_a = false)
      .def_readonly("words", &Kernel::words)
      .def_readonly("set_words", &Kernel::set_words)
      .def_readonly("feature_count", &Kernel::feature_count)
      .def_readonly("floating", &Kernel::floating)
      .def("use_tables", &Kernel::use_tables)
      .def("total", &total_of)
      .def("expand", &expand)
      .def("initial",
           [](Kernel& kernel) {
             Array<Word> state(kernel.words);
             without_gil([&] { kernel.initial(state.mutable_data()); });
             return state;
           })
      .def("step",
           [](Kernel& kernel, const Array<Word>& state, int action) -> std::optional<Array<Word>> {
             Array<Word> child(kernel.words);
             const Word* parent = state_in(kernel, state);
             Word* words = child.mutable_data();
             if (without_gil([&] { return kernel.step(parent, action, words); })) return child;
             return std::nullopt;
           })
      .def("features", [](Kernel& kernel, const Array<Word>& state, Array<std::int32_t> offered) {
        const int count = static_cast<int>(offered.size());
        Array<float> out({count, kernel.feature_count});
        without_gil([&] {
          kernel.features(state_in(kernel, state), offered.data(), count, out.mutable_data());
        });
        return out;
      });
}

void bind_guides(py::module_& module) {
  py::class_<Guide, std::shared_ptr<Guide>>(module, "Guide")
      .def_readonly("cache_hits", &Guide::cache_hits)
      .def_readonly("cache_lookups", &Guide::cache_lookups);
  module.def("rule_guide", &rule_guide);
  module.def("bound_guide", &bound_guide);
  module.def("random_guide", &random_guide);
}

using ConstraintFields = std::tuple<std::string, std::vector<int>, std::vector<int>, int, bool>;

// The options are declared in hcp/search/keywords.py. None gives `otherwise`.
template <class T>
T option(py::handle options, const char* name, T otherwise = {}) {
  return options.attr(name).cast<std::optional<T>>().value_or(otherwise);
}

std::unique_ptr<Run> make_run(std::shared_ptr<Kernel> kernel, std::shared_ptr<Guide> guide,
                              const std::vector<ConstraintFields>& given, py::handle options,
                              bool merges, std::size_t memory, bool learns, bool improves) {
  using enum Constraint::Kind;
  static const Names<Constraint::Kind> kinds = {
      {"member", kMember},     {"at_most", kAtMost}, {"equal", kEqual},    {"precede", kPrecede},
      {"distinct", kDistinct}, {"table", kTable},    {"look_up", kLookUp}, {"from_end", kFromEnd}};
  static const Names<Rank> ranks = {
      {"bound", Rank::kBound}, {"policy", Rank::kPolicy}, {"both", Rank::kBoth}};
  std::vector<Constraint> constraints;
  for (const auto& [kind, variables, values, constant, makes_flag] : given) {
    constraints.push_back({kinds.at(kind), variables, values, constant, makes_flag});
  }
  const Settings settings{
      .merges = merges,
      .memory = memory,
      .seed = option<std::uint64_t>(options, "seed"),
      .beam_width = option<std::int64_t>(options, "beam_width"),
      .beam_rank = ranks.at(option<std::string>(options, "beam_rank")),
      .max_discrepancies = option<std::int64_t>(options, "max_discrepancies", INT32_MAX),
      .max_restarts = option<std::int64_t>(options, "max_restarts", INT64_MAX),
      .luby_scale = option<std::int64_t>(options, "luby_scale"),
      .temperature = option<double>(options, "temperature"),
      .learns = learns,
      .threads = option<int>(options, "threads"),
      .improves = improves};
  auto run =
      without_gil([&] { return std::make_unique<Run>(kernel, guide, settings, constraints); });
  run->limits.node_limit = option<std::int64_t>(options, "node_limit", INT64_MAX);
  return run;
}

void observed_search(Run& run, const std::string& name, py::handle observer) {
  const auto calling = [observer](const char* method) {
    return [observer, method] {
      py::gil_scoped_acquire gil;
      observer.attr(method)();
    };
  };
  run.listener = {calling("improved"), calling("poll"), calling("refine"), calling("improve")};
  py::gil_scoped_release released;
  search(run, name);
}

constexpr const char* kPartNames[] = {"search", "learning", "moves", "neighbourhoods", "outside"};

py::dict works_by_part(const Run& run) {
  py::dict works;
  for (int part = 0; part < kParts; ++part) works[kPartNames[part]] = run.work_of(Part(part));
  return works;
}

void bind_run(py::module_& module) {
  static const char* const reasons[] = {"running",      "finished",     "time_limit", "node_limit",
                                        "memory_limit", "search_limit", "stopped"};
  py::class_<Run> run_class(module, "Run");
  bind_splitting(module, run_class);
  run_class
      .def(py::init(&make_run), "kernel"_a, "guide"_a, "constraints"_a, "options"_a, "merges"_a,
           "memory"_a, "learns"_a, "improves"_a)
      .def("search", &observed_search)
      .def("offer", &Run::offer, py::call_guard<py::gil_scoped_release>())
      .def("is_over", [](Run& run) { return run.is_over(); })
      .def("prove", [](Run& run, py::object total) { run.prove(key_of_bound(*run.kernel, total)); })
      .def("list_below",
           [](Run& run, py::object total) { run.list_below(key_of_bound(*run.kernel, total)); })
      .def("stop", [](Run& run) { run.stop(Reason::kStopped); })
      .def("set_time_left", [](Run& run, double seconds) { run.limits.set_time_left(seconds); })
      .def_property_readonly("best", [](Run& run) { return total_of(*run.kernel, run.best()); })
      .def_property_readonly("bound", [](Run& run) { return total_of(*run.kernel, run.bound()); })
      .def_property_readonly("actions", &Run::best_actions)
      .def_property_readonly("is_proved", &Run::is_proved)
      .def_property_readonly("reason", [](Run& run) { return reasons[int(run.reason())]; })
      .def_property_readonly("nodes", &Run::nodes)
      .def("count_hooks", &Run::count_hooks)
      .def_property_readonly("work", [](Run& run) { return run.work_of(kSearch); })
      .def_property_readonly("finder", [](Run& run) { return kPartNames[run.finder()]; })
      .def_property_readonly("works", &works_by_part)
      .def_readonly("memory_was_full", &Run::memory_was_full);
}

}  // namespace
}  // namespace hcp

PYBIND11_MODULE(_native, module) {
  hcp::bind_kernel(module);
  hcp::bind_escape(module);
  hcp::bind_guides(module);
  hcp::bind_run(module);
  hcp::bind_policy(module);
}
