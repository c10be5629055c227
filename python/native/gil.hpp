// Running the library without the global interpreter lock, and calling back with it.
#pragma once

#include <pybind11/pybind11.h>

#include <cxxabi.h>
#include <unistd.h>

namespace quadrille::python {

namespace py = pybind11;

/// For a call that may wait for the GIL. Once the interpreter is exiting, CPython ends such a
/// thread with `pthread_exit`, which would unwind our frames without the GIL and abort in the first
/// destructor. The thread sleeps until the process ends instead.
template <class Call>
auto or_sleep_at_exit(Call call) {
  try {
    return call();
  } catch (const abi::__forced_unwind&) {
    while (true) pause();
  }
}

/// While one lives, its thread must not touch Python objects, except through `ask`.
class ReleasedGil {
 public:
  ReleasedGil() : thread_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    or_sleep_at_exit([this] { PyEval_RestoreThread(thread_); });
  }

 private:
  PyThreadState* thread_;
};

/// Thrown through the library when a callback has raised. The exception itself stays pending in
/// the thread's Python state.
struct CallbackRaised {};

/// Whether `function(argument)` is true. For a thread that has released the GIL.
template <class Number>
bool ask(py::handle function, Number argument) {
  // Plain calls, so that there is nothing to unwind between here and CPython.
  const int truth = or_sleep_at_exit([&] {
    const PyGILState_STATE state = PyGILState_Ensure();
    PyObject* number = py::cast(argument).release().ptr();
    PyObject* answer = number == nullptr ? nullptr : PyObject_CallOneArg(function.ptr(), number);
    const int result = answer == nullptr ? -1 : PyObject_IsTrue(answer);
    Py_XDECREF(answer);
    Py_XDECREF(number);
    PyGILState_Release(state);
    return result;
  });
  if (truth < 0) throw CallbackRaised();
  return truth != 0;
}

}  // namespace quadrille::python
