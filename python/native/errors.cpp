// The library's errors as the exceptions of quadrille/_errors.py.

#include "python/native/bindings.hpp"

#include <exception>

namespace quadrille::python {
namespace {

const char* exception_name(ErrorCode code) {
  switch (code) {
    case ErrorCode::invalid_argument:
      return "InvalidArgumentError";
    case ErrorCode::not_found:
      return "NotFoundError";
    case ErrorCode::already_exists:
      return "AlreadyExistsError";
    case ErrorCode::read_only:
      return "ReadOnlyError";
    case ErrorCode::misuse:
      return "MisuseError";
    case ErrorCode::not_a_database:
      return "NotADatabaseError";
    case ErrorCode::unsupported_version:
      return "UnsupportedVersionError";
    case ErrorCode::damaged:
      return "DamagedError";
    case ErrorCode::no_space:
      return "NoSpaceError";
    case ErrorCode::io:
      return "InputOutputError";
    case ErrorCode::cancelled:  // A Python callback stops a load with its own exception.
      break;
  }
  return "Error";
}

}  // namespace

void bind_errors() {
  // A copy that is never freed, since finalisers may raise while modules are being torn down.
  static const py::handle exceptions =
      py::module_::import("quadrille._errors").attr("__dict__").attr("copy")().release();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const Error& error) {
      // "%s" replaces what is not UTF-8, as a path or a name may be.
      PyErr_Format(exceptions[exception_name(error.code())].ptr(), "%s", error.what());
    } catch (const CallbackRaised&) {
      // Its exception is already set.
    }
  });
}

}  // namespace quadrille::python
