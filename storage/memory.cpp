#include "storage/memory.hpp"

#include <sys/mman.h>
#include <boost/interprocess/mapped_region.hpp>

#include <cerrno>
#include <fstream>
#include <string>

namespace quadrille::storage {
namespace {

namespace interprocess = boost::interprocess;

/// What `mapped_region` needs of a file. Boost's own `file_mapping` cannot be nameless.
struct Mappable {
  int descriptor;

  [[nodiscard]] interprocess::mapping_handle_t get_mapping_handle() const {
    return interprocess::ipcdetail::mapping_handle_from_file_handle(descriptor);
  }
};

}  // namespace

void AnonymousMemory::grow_to(std::size_t bytes) {
  constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;
  if (bytes <= size_) return;
  void* address = data_ == nullptr ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)
                                   : mremap(data_, size_, bytes, MREMAP_MAYMOVE);
  if (address == MAP_FAILED) {
    throw_os_error(ENOMEM, "map", std::to_string(bytes) + " bytes of working memory");
  }
  data_ = static_cast<std::byte*>(address);
  size_ = bytes;
  if (size_ >= huge_page_bytes) {
    madvise(data_, size_, use_ == Use::dense ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
  }
}

void AnonymousMemory::release() noexcept {
  if (data_ != nullptr) munmap(data_, size_);
  data_ = nullptr;
  size_ = 0;
}

MappedFile::MappedFile(const File& file, std::size_t bytes, Access access) {
  if (bytes == 0) return;  // To Boost, that would mean the whole file.
  try {
    region_ = std::make_unique<interprocess::mapped_region>(
        Mappable{file.descriptor()},
        access == Access::read ? interprocess::read_only : interprocess::read_write, 0, bytes);
  } catch (const interprocess::interprocess_exception& error) {
    throw_os_error(error.get_native_error(), "map", file.name());
  }
  bytes_ = {static_cast<std::byte*>(region_->get_address()), bytes};
}

MappedFile::~MappedFile() = default;

void MappedFile::release_resident() const noexcept {
  // Boost's `advice_dontneed` is the POSIX call, which frees nothing.
  if (!bytes_.empty()) madvise(bytes_.data(), bytes_.size(), MADV_DONTNEED);
}

std::size_t resident_file_bytes() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::size_t of_files = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> of_files;
  return of_files * interprocess::mapped_region::get_page_size();
}

}  // namespace quadrille::storage
