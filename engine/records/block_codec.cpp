#include "engine/records/block_codec.hpp"

#include <bit>
#include <cstring>

namespace quadrille::detail {
namespace {

constexpr std::size_t column_header_size = 9;

/// A word at a time: a look-up by id passes over half a block's coordinates, on average.
std::uint8_t xor_of_bytes(const std::uint8_t* bytes, std::size_t size) {
  std::uint64_t sum = 0;
  std::size_t done = 0;
  for (std::uint64_t word = 0; done + sizeof word <= size; done += sizeof word) {
    std::memcpy(&word, bytes + done, sizeof word);
    sum ^= word;
  }
  for (; done < size; ++done) sum ^= bytes[done];
  for (const int shift : {32, 16, 8}) sum ^= sum >> shift;
  return static_cast<std::uint8_t>(sum);
}

void put_bytes(std::vector<std::byte>& bytes, const void* data, std::size_t size) {
  const auto* first = static_cast<const std::byte*>(data);
  bytes.insert(bytes.end(), first, first + size);
}

/// Transposes eight words as a square of bytes.
void transpose_bytes(std::uint64_t* words) {
  const auto exchange = [&](std::size_t distance, std::uint64_t mask) {
    for (std::size_t i = 0; i < 8; ++i) {
      if ((i & distance) != 0) continue;
      const std::uint64_t difference = ((words[i] >> 8 * distance) ^ words[i + distance]) & mask;
      words[i] ^= difference << 8 * distance;
      words[i + distance] ^= difference;
    }
  };
  exchange(1, 0x00ff00ff00ff00ff);
  exchange(2, 0x0000ffff0000ffff);
  exchange(4, 0x00000000ffffffff);
}

}  // namespace

storage::Bytes BlockEncoder::encode(const RecordList& records, std::size_t count) {
  const Bucket& rows = records.rows_;
  bytes_.clear();
  values_.resize(count);
  const auto size = static_cast<std::uint32_t>(count);
  put_bytes(bytes_, &size, sizeof size);

  const Id first = id_of(rows[0]);
  for (std::size_t i = 0; i < count; ++i) values_[i] = id_of(rows[i]) - first - i;
  add_column(first);

  const std::size_t stride = rows[0].size();
  for (std::size_t c = 0; c + 1 < stride; ++c) {
    const auto* bits = reinterpret_cast<const std::uint64_t*>(rows[0].data()) + c;
    values_[0] = 0;
    for (std::size_t i = 1; i < count; ++i) values_[i] = bits[i * stride] ^ bits[(i - 1) * stride];
    add_column(bits[0]);
  }

  std::copy_n(records.ends_.begin(), count, values_.begin());
  add_column(0);
  put_bytes(bytes_, records.payloads_.data(), records.start(count));
  return bytes_;
}

void BlockEncoder::add_column(std::uint64_t base) {
  std::uint64_t used = 0;
  for (const std::uint64_t value : values_) used |= value;
  const auto planes = static_cast<std::uint8_t>((std::bit_width(used) + 7) / 8);
  put_bytes(bytes_, &base, sizeof base);
  put_bytes(bytes_, &planes, sizeof planes);
  if (planes == 0) return;

  const std::size_t size = values_.size();
  bytes_.resize(bytes_.size() + planes * size);
  std::byte* out = bytes_.data() + bytes_.size() - planes * size;
  std::size_t i = 0;
  for (; i + 8 <= size; i += 8) {
    std::uint64_t square[8];
    std::memcpy(square, &values_[i], sizeof square);
    transpose_bytes(square);
    for (std::size_t plane = 0; plane < planes; ++plane)
      std::memcpy(out + plane * size + i, &square[plane], 8);
  }
  for (; i < size; ++i) {
    for (std::size_t plane = 0; plane < planes; ++plane) {
      out[plane * size + i] = static_cast<std::byte>(values_[i] >> 8 * plane);
    }
  }
}

BlockView::BlockView(const storage::View& view, storage::BlockKey key, storage::Bytes bytes,
                     std::size_t width)
    : view_(&view), key_(key), width_(width) {
  const auto take = [&](std::size_t size) {
    if (size > bytes.size()) view.damaged(key, "it ends too soon");
    const auto* start = reinterpret_cast<const std::uint8_t*>(bytes.data());
    bytes = bytes.subspan(size);
    return start;
  };
  std::memcpy(&size_, take(sizeof(std::uint32_t)), sizeof(std::uint32_t));
  if (size_ == 0 || size_ > max_block_records) view.damaged(key, "its count is impossible");
  for (Column& column : std::span(columns_).first(width + 2)) {
    const std::uint8_t* header = take(column_header_size);
    std::memcpy(&column.base, header, sizeof column.base);
    column.planes = header[sizeof column.base];
    if (column.planes > 8) view.damaged(key, "a column is too wide");
    column.bytes = take(column.planes * size_);
  }
  payloads_ = {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
  if (id(0) != key.first_id) view.damaged(key, "it starts at another id");
}

std::optional<std::size_t> BlockView::find(Id id) const {
  std::size_t low = 0;
  std::size_t high = size_;
  if (columns_[0].planes == 0) high = low = std::min<Id>(id - columns_[0].base, size_);
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    if (this->id(middle) < id) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low < size_ && this->id(low) == id ? std::optional(low) : std::nullopt;
}

void BlockView::copy_row(std::size_t i, double* row) const {
  for (std::size_t c = 0; c < width_; ++c) {
    const Column& column = columns_[c + 1];
    std::uint64_t bits = column.base;
    for (std::size_t plane = 0; plane < column.planes; ++plane) {
      bits ^= std::uint64_t{xor_of_bytes(column.bytes + plane * size_, i + 1)} << 8 * plane;
    }
    row[c] = std::bit_cast<double>(bits);
  }
  row[width_] = id_word(id(i));
}

std::string_view BlockView::payload(std::size_t i) const {
  const Column& ends = columns_[width_ + 1];
  const std::uint64_t start = i == 0 ? 0 : value(ends, i - 1);
  const std::uint64_t end = value(ends, i);
  if (start > end || end > payloads_.size()) view_->damaged(key_, "a payload lies outside it");
  return payloads_.substr(start, end - start);
}

void BlockView::values(const Column& column, std::uint64_t* out) const {
  std::size_t i = 0;
  for (; column.planes > 0 && i + 8 <= size_; i += 8) {
    std::uint64_t square[8] = {};
    for (std::size_t plane = 0; plane < column.planes; ++plane) {
      std::memcpy(&square[plane], column.bytes + plane * size_ + i, 8);
    }
    transpose_bytes(square);
    std::memcpy(out + i, square, sizeof square);
  }
  for (; i < size_; ++i) out[i] = value(column, i);
}

void BlockView::decode(RecordList& records) const {
  records.clear();
  const std::size_t stride = width_ + 1;
  double* rows = records.rows_.extend(size_);
  std::vector<std::size_t>& column = records.ends_;  // Its own values come last.
  column.resize(size_);

  values(columns_[0], column.data());
  Id previous = 0;
  for (std::size_t i = 0; i < size_; ++i) {
    const Id next = columns_[0].base + i + column[i];
    if (i > 0 && next <= previous) view_->damaged(key_, "its ids are out of order");
    rows[i * stride + width_] = id_word(previous = next);
  }
  for (std::size_t c = 0; c < width_; ++c) {
    values(columns_[c + 1], column.data());
    std::uint64_t bits = columns_[c + 1].base;
    for (std::size_t i = 0; i < size_; ++i)
      rows[i * stride + c] = std::bit_cast<double>(bits ^= column[i]);
  }
  values(columns_[width_ + 1], column.data());
  if (!std::ranges::is_sorted(column) || column.back() != payloads_.size()) {
    view_->damaged(key_, "a payload lies outside it");
  }
  records.payloads_ = payloads_;
}

}  // namespace quadrille::detail
