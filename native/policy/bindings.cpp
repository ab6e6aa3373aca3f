// The policy's classes in hcp._native.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <optional>
#include <stdexcept>

#include "episodes.hpp"
#include "network_guide.hpp"

namespace py = pybind11;

namespace hcp {
namespace {

template <typename T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
// Never converted, so that a pointer into it lasts as long as the caller's array.
template <typename T>
using Borrowed = py::array_t<T, py::array::c_style>;

struct CacheSource {
  std::size_t bytes;
  PredictionTable earlier;

  PredictionCache make() const { return {bytes, earlier}; }
};

void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

Linear make_linear(const Array<float>& weights, const Array<float>* bias) {
  require(weights.ndim() == 2 && (!bias || bias->size() == weights.shape(0)), "not a layer");
  return {static_cast<int>(weights.shape(1)), static_cast<int>(weights.shape(0)), weights.data(),
          bias ? bias->data() : nullptr};
}

std::shared_ptr<Head> make_head(const std::vector<std::pair<Array<float>, Array<float>>>& layers,
                                const std::optional<Array<float>>& context,
                                const Array<float>& score) {
  require(!layers.empty(), "a head needs a layer");
  std::vector<Linear> hidden;
  for (const auto& [weights, bias] : layers) hidden.push_back(make_linear(weights, &bias));
  Linear first = std::move(hidden.front());
  hidden.erase(hidden.begin());
  std::optional<Linear> of_mean;
  if (context) of_mean = make_linear(*context, nullptr);
  return std::make_shared<Head>(std::move(first), std::move(of_mean), std::move(hidden),
                                std::vector<float>(score.data(), score.data() + score.size()));
}

CacheSource make_cache_source(std::size_t bytes, std::optional<Borrowed<std::uint32_t>> slots,
                              std::optional<Borrowed<std::uint32_t>> entries) {
  if (!slots || !entries) return {bytes, {}};
  return {bytes,
          {slots->data(), static_cast<std::size_t>(slots->size()), entries->data(),
           static_cast<std::size_t>(entries->size())}};
}

std::shared_ptr<HeadGuide> make_head_guide(const Observer& observer, const CacheSource& cache,
                                           std::shared_ptr<Head> head,
                                           std::optional<Borrowed<float>> encoding) {
  require(!encoding || encoding->size() == py::ssize_t{observer.items()} * head->width(),
          "an encoding must have a row for each item");
  return std::make_shared<HeadGuide>(observer, cache.make(), head,
                                     encoding ? encoding->data() : nullptr);
}

std::shared_ptr<ViewGuide> make_view_guide(const Observer& observer, const CacheSource& cache,
                                           std::shared_ptr<Head> scorer,
                                           std::shared_ptr<Head> critic,
                                           const Array<float>& of_summary, double weight,
                                           double renewal, double share) {
  const ViewGuide::Networks networks{scorer, critic, make_linear(of_summary, nullptr)};
  return std::make_shared<ViewGuide>(observer, cache.make(),
                                     std::make_shared<ViewGuide::Networks>(networks),
                                     Blend{weight, renewal, share});
}

// `callback` is kept alive by the Python object, so that no thread releases it without the GIL.
std::shared_ptr<CallbackGuide> make_callback_guide(const Observer& observer,
                                                   const CacheSource& cache, py::handle callback) {
  const auto predict = [callback](const Word* state, const Children& children, float* scores) {
    py::gil_scoped_acquire gil;
    const Array<float> answer = callback(Array<Word>(children.words, state),
                                         Array<int>(children.count, children.actions.data()));
    require(answer.size() == children.count, "a callback must score each action");
    std::copy_n(answer.data(), children.count, scores);
  };
  return std::make_shared<CallbackGuide>(observer, cache.make(), predict);
}

// The scores of each state's children in turn, and the seconds that the guide alone took.
py::tuple score_states(NetworkGuide& guide, const Array<Word>& states) {
  require(states.ndim() == 2 && states.shape(1) == guide.kernel().words, "not a table of states");
  Children children;
  py::list all;
  std::chrono::duration<double> spent{0};
  for (py::ssize_t row = 0; row < states.shape(0); ++row) {
    guide.kernel().expand(states.data(row), kHopeless, children);
    require(children.count > 1, "a guide scores two or more children");
    Array<float> scores(children.count);
    const auto start = std::chrono::steady_clock::now();
    guide.score(states.data(row), children, scores.mutable_data());
    spent += std::chrono::steady_clock::now() - start;
    all.append(scores);
  }
  return py::make_tuple(all, spent.count());
}

py::dict export_predictions(NetworkGuide& guide) {
  const PredictionTable table = guide.predictions();
  return py::dict(py::arg("slots") = Array<std::uint32_t>(table.slot_count, table.slots),
                  py::arg("entries") = Array<std::uint32_t>(table.entry_count, table.entries));
}

Array<std::uint32_t> trade_predictions(NetworkGuide& guide, const Array<std::uint32_t>& foreign,
                                       std::size_t most) {
  const auto fresh = guide.cache().trade({foreign.data(), std::size_t(foreign.size())}, most);
  return Array<std::uint32_t>(fresh.size(), fresh.data());
}

// A read-only property that shows one of the arrays in place.
template <typename T, typename... Axes>
auto shown(std::vector<T> Episodes::* member, Axes... axes) {
  return [=](py::object self) {
    Episodes& episodes = self.cast<Episodes&>();
    const std::vector<std::size_t> shape{episodes.count, episodes.*axes...};
    py::array_t<T> view(shape, (episodes.*member).data(), self);
    view.attr("setflags")(false);
    return view;
  };
}

void bind_episodes(py::module_& module) {
  py::class_<Observer>(module, "Observer")
      .def(py::init<std::shared_ptr<Kernel>, bool>(), py::keep_alive<1, 2>())
      .def(py::init<std::shared_ptr<Kernel>, View>(), py::keep_alive<1, 2>())
      .def(py::init([](std::shared_ptr<Kernel> kernel, bool by_stage, const Array<float>& columns) {
             return Observer(kernel, by_stage, static_cast<int>(columns.shape(1)),
                             {columns.data(), columns.data() + columns.size()});
           }),
           py::keep_alive<1, 2>());
  py::class_<Episodes>(module, "Episodes")
      .def(py::init<std::vector<Observer>, std::vector<std::shared_ptr<Kernel>>, int>(),
           py::keep_alive<1, 2>(), py::keep_alive<1, 3>())
      .def("reset", &Episodes::reset)
      .def("step",
           [](Episodes& self, const Array<std::int64_t>& actions) {
             require(actions.size() == py::ssize_t(self.count), "each episode needs an action");
             self.step(actions.data());
           })
      .def_readonly("running", &Episodes::running)
      .def_property_readonly("states", shown(&Episodes::states, &Episodes::words))
      .def_property_readonly("masks", shown(&Episodes::masks, &Episodes::actions))
      .def_property_readonly("features",
                             shown(&Episodes::features, &Episodes::actions, &Episodes::width))
      .def_property_readonly("summaries", shown(&Episodes::summaries, &Episodes::summary_width))
      .def_property_readonly("units", shown(&Episodes::units))
      .def_property_readonly("offered", shown(&Episodes::offered))
      .def_property_readonly("feasible", shown(&Episodes::feasible))
      .def_property_readonly("rewards", shown(&Episodes::rewards))
      .def_property_readonly("estimates", shown(&Episodes::estimates));
}

}  // namespace

void bind_view(py::module_& module);

void bind_policy(py::module_& module) {
  bind_view(module);
  bind_episodes(module);
  py::class_<Head, std::shared_ptr<Head>>(module, "Head").def(py::init(&make_head));
  py::class_<CacheSource>(module, "CacheSource")
      .def(py::init(&make_cache_source), py::arg("size"), py::arg("slots").noconvert() = py::none(),
           py::arg("entries").noconvert() = py::none(), py::keep_alive<1, 3>(),
           py::keep_alive<1, 4>());
  py::class_<NetworkGuide, Guide, std::shared_ptr<NetworkGuide>>(module, "NetworkGuide")
      .def("score_states", &score_states)
      .def("trade_predictions", &trade_predictions)
      .def("export_predictions", &export_predictions);
  py::class_<HeadGuide, NetworkGuide, std::shared_ptr<HeadGuide>>(module, "HeadGuide")
      .def(py::init(&make_head_guide), py::arg("observer"), py::arg("cache"), py::arg("head"),
           py::arg("encoding").noconvert(), py::keep_alive<1, 2>(), py::keep_alive<1, 3>(),
           py::keep_alive<1, 5>());
  py::class_<ViewGuide, NetworkGuide, std::shared_ptr<ViewGuide>>(module, "ViewGuide")
      .def(py::init(&make_view_guide), py::keep_alive<1, 2>(), py::keep_alive<1, 3>());
  py::class_<CallbackGuide, NetworkGuide, std::shared_ptr<CallbackGuide>>(module, "CallbackGuide")
      .def(py::init(&make_callback_guide), py::keep_alive<1, 2>(), py::keep_alive<1, 3>(),
           py::keep_alive<1, 4>());
}

}  // namespace hcp
