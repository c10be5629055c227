// Hardships for a child process.
#pragma once

#include "tests/support/child_process.hpp"
#include "tests/support/files.hpp"
#include "tests/support/temporary_directory.hpp"

#include <sched.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <string>

namespace quadrille::test {

/// Root may write anywhere, so it becomes nobody.
inline void give_up_root() {
  constexpr uid_t nobody = 65534;
  if (geteuid() != 0) return;
  ASSERT_EQ(setgid(nobody), 0);
  ASSERT_EQ(setuid(nobody), 0);
}

inline void set_soft_limit(int resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(value, limit.rlim_max);
  ASSERT_EQ(setrlimit(resource, &limit), 0);
}

inline void limit_file_size(rlim_t bytes) {
  std::signal(SIGXFSZ, SIG_IGN);
  set_soft_limit(RLIMIT_FSIZE, bytes);
}

// Sanitizers reserve terabytes of it. Each compiler has its own way to tell of them.
#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define CLANG_SANITIZES
#endif
#endif
#if defined(CLANG_SANITIZES) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr bool can_limit_address_space = false;
#else
inline constexpr bool can_limit_address_space = true;
#endif

/// Allows so much more than the process has mapped now.
inline void leave_address_space(std::size_t bytes) {
  set_soft_limit(RLIMIT_AS, std::stoull(read_file("/proc/self/statm")) * getpagesize() + bytes);
}

inline void lift_address_space_limit() { set_soft_limit(RLIMIT_AS, RLIM_INFINITY); }

/// Puts a disk of that size on `directory`, which only this process sees.
[[nodiscard]] inline bool mount_small_disk(const std::filesystem::path& directory,
                                           std::size_t bytes) {
  const std::string user = std::to_string(geteuid());
  const std::string group = std::to_string(getegid());
  if (unshare(CLONE_NEWUSER | CLONE_NEWNS) != 0) return false;
  write_file("/proc/self/setgroups", "deny");
  write_file("/proc/self/uid_map", user + " " + user + " 1");
  write_file("/proc/self/gid_map", group + " " + group + " 1");
  const std::string options = "size=" + std::to_string(bytes);
  return mount("tmpfs", directory.c_str(), "tmpfs", 0, options.c_str()) == 0;
}

/// Containers often forbid it.
inline bool can_mount_small_disk() {
  const TemporaryDirectory directory;
  return succeeds_in_child([&] { _exit(mount_small_disk(directory.path(), 4096) ? 0 : 1); });
}

}  // namespace quadrille::test
