// What hcp/model/running/watchdog.py needs to end a hook.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "escape.hpp"
#include "kernel.hpp"

namespace py = pybind11;

namespace hcp {
namespace {

py::handle cut_type;
thread_local PyThreadState* state_of_call = nullptr;

bool holds_gil() { return PyGILState_Check(); }

// A pending Ctrl-C would replace the exception that names the hook. The watchdog has counted it.
void set_cut(const py::tuple& arguments) {
  if (PyErr_CheckSignals() != 0) PyErr_Clear();
  py::set_error(cut_type, arguments);
}

// `function` is Numba's: it is compiled for these arguments, and releases the GIL as it runs.
py::object call_compiled(py::handle function, const py::tuple& args, const py::dict& kwargs) {
  state_of_call = PyThreadState_Get();
  PyObject* result = nullptr;
  const Exit exit = Calls::of_this_thread().run(
      [&] { result = PyObject_Call(function.ptr(), args.ptr(), kwargs.ptr()); });
  if (exit == Exit::kReturned && result) return py::reinterpret_steal<py::object>(result);
  if (!holds_gil()) PyEval_RestoreThread(state_of_call);
  if (exit == Exit::kAbandoned) set_cut(py::tuple());
  if (exit == Exit::kCrashed) py::set_error(PyExc_RuntimeError, kCrashCause);
  throw py::error_already_set();
}

// Python 3.11 may collect garbage as it makes a frame object. A finalizer then lets the other
// thread return from that call, and Python goes on to read and write a frame that is gone.
py::list frames_of(unsigned long thread) {
  struct WithoutCollection {
    const bool collects = PyGC_Disable();
    ~WithoutCollection() {
      if (collects) PyGC_Enable();
    }
  };
  const py::object innermost = py::module_::import("sys").attr("_current_frames");
  const WithoutCollection meanwhile;
  py::list frames;
  py::object frame = innermost().attr("get")(thread);
  for (; !frame.is_none(); frame = frame.attr("f_back")) frames.append(frame);
  return frames;
}

}  // namespace

void bind_escape(py::module_& module) {
  cut_type = py::exception<HookCut>(module, "HookCut", PyExc_BaseException).release();
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const HookCut& cut) {
      set_cut(py::make_tuple(cut.entry, cut.state));
    }
  });
  py::class_<Calls, std::unique_ptr<Calls, py::nodelete>>(module, "Calls")
      .def_static("of_this_thread", &Calls::watched, py::return_value_policy::reference)
      .def_property_readonly("current", &Calls::current)
      .def(
          "abandon", [](Calls& calls, std::uint64_t call) { calls.abandon(call, holds_gil); },
          py::call_guard<py::gil_scoped_release>());
  module.def("call_compiled", &call_compiled);
  module.def("frames_of", &frames_of);
  module.def("count_interrupts", &count_interrupts);
  module.def("interrupts", &interrupts);
  module.def("guard_process", &guard_process);
  module.def("has_crashed", &has_crashed);
}

}  // namespace hcp
