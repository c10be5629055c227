// Any bytes give either records of valid text or an error that names the input.
#include "tests/support/read_input.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/json.hpp"
#include "tools/subcommand.hpp"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace quadrille;
  if (size == 0) return 0;
  const std::uint8_t flags = data[0];
  tools::ReadOptions options;
  options.boxes = (flags & 1) != 0;
  if ((flags & 2) != 0) options.id = "id";
  if ((flags & 4) != 0) options.space = Space::geographic;
  if ((flags & 24) == 8) options.coordinates = {"1"};
  if ((flags & 24) == 16) options.coordinates = {"2", "1"};
  if ((flags & 25) == 17) options.coordinates = {"lat", "lon", "3", "4"};

  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data + 1), size - 1);
    for (const std::string& record : test::read_input(bytes, options).records) {
      if (!tools::is_valid_utf8(record)) std::abort();
    }
  } catch (const tools::InputError&) {
    return 0;
  } catch (const tools::UsageError&) {
    return 0;
  }
  return 0;
}
