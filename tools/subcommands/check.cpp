#include "tools/arguments/open.hpp"
#include "tools/output/output.hpp"
#include "tools/output/report.hpp"
#include "tools/output/text.hpp"
#include "tools/subcommand.hpp"

#include <quadrille/inspect.hpp>

#include <fmt/format.h>

namespace quadrille::tools {
namespace {

Fields fault_fields(const Fault& fault) {
  return {
      {"index", fault.index.empty() ? Value::null() : Value::words(fault.index)},
      {"page", fault.page ? Value::whole(*fault.page) : Value::null()},
      {"fault", Value::words(fault.message)},
  };
}

Value fault_report(const std::vector<Fault>& faults) {
  std::vector<Value> items;
  for (const Fault& fault : faults) {
    const Fields fields = fault_fields(fault);
    items.push_back({text_line(fields), '{' + json_members(fields) + '}'});
  }
  const Value list = Value::list(items, "\n");
  return {faults.empty() ? "ok" : list.text,
          block_of({{"ok", Value::flag(faults.empty())}, {"faults", list}}).json};
}

void run_check(const Arguments& arguments) {
  const Snapshot snapshot = open_for_reading(arguments).read();
  const std::optional<std::string> only = arguments.value("--index");
  if (only) static_cast<void>(snapshot.index_shape(*only));  // Refuses a wrong name.

  std::vector<Fault> faults = check(snapshot);
  std::erase_if(faults, [&](const Fault& fault) {
    return only && !fault.index.empty() && fault.index != *only;
  });

  const Value report = fault_report(faults);
  try {
    print((arguments.value("--format") == "json" ? report.json : report.text) + '\n');
  } catch (const OutputClosed&) {
    if (faults.empty()) throw;  // Damage is never exit status 0, whoever listens.
  }
  if (!faults.empty()) {
    throw Error(ErrorCode::damaged,
                fmt::format("{}: damaged, with {}; 'quadrille dump --records --salvage' gets out "
                            "what is still readable",
                            arguments.values("DB").front(), counted(faults.size(), "fault")));
  }
}

}  // namespace

Subcommand check_subcommand() {
  return {
      .name = "check",
      .summary = "Verify a file, and report every fault with its page",
      .details =
          "It verifies every checksum, the rules of each tree, that trees, records and\n"
          "locators agree, and that each page is used once or free. It prints ok, or the\n"
          "faults and exits with 1. With --index, the other indexes' faults are left out.",
      .parameters = reading_parameters({
          {"--format", "FORMAT", "By default text", {"text", "json"}},
      }),
      .examples = {{"Verify every index of a file", "quadrille check places.qdb"}},
      .run = run_check,
  };
}

}  // namespace quadrille::tools
