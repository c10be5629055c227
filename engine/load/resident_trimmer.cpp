#include "engine/load/resident_trimmer.hpp"

#include "storage/memory.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>

namespace quadrille::detail {

ResidentTrimmer::ResidentTrimmer(std::size_t allowance, std::function<void()> release)
    : thread_([allowance, release = std::move(release)](const std::stop_token& stop) {
        std::mutex mutex;
        std::condition_variable_any never;
        std::unique_lock lock(mutex);
        std::size_t floor = storage::resident_file_bytes();
        while (!never.wait_for(lock, stop, std::chrono::milliseconds(25),
                               [&] { return stop.stop_requested(); })) {
          const std::size_t now = storage::resident_file_bytes();
          floor = std::min(floor, now);
          if (now != 0 && now < floor + allowance) continue;
          release();
          floor = storage::resident_file_bytes();
        }
      }) {}

}  // namespace quadrille::detail
