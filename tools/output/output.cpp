#include "tools/output/output.hpp"

#include "tools/output/text.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace quadrille::tools {

void print(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(STDOUT_FILENO, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno == EPIPE) {
      throw OutputClosed();
    } else if (errno == EAGAIN) {  // Our parent may have left the pipe non-blocking.
      pollfd writable = {.fd = STDOUT_FILENO, .events = POLLOUT, .revents = 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
    }
  }
}

void note(std::string_view text) {
  std::string lines;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find('\n');
    lines += visible(text.substr(0, end)) + '\n';
  }
  // There is nowhere left to report a failure of this write.
  static_cast<void>(std::fputs(lines.c_str(), stderr));
}

bool output_is_terminal() { return isatty(STDOUT_FILENO) == 1; }

}  // namespace quadrille::tools
