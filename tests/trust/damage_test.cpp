// Damage gives an error that names its place, and never a wrong answer.
#include "tests/trust/trust_test.hpp"

#include <algorithm>
#include <sstream>

namespace quadrille::test {
namespace {

enum class Format { writable, sealed, sealed_zstd };

class DamagedFile : public TrustTest, public testing::WithParamInterface<Format> {
 protected:
  using Question = std::function<void(const Snapshot&, std::ostream&)>;

  DamagedFile() {
    // A fresh copy holds each page once, so that a page can be found by its bytes.
    path = directory / "copy.qdb";
    const Database original = Database::open(directory / "test.qdb");
    GetParam() == Format::writable ? original.compact(path)
                                   : original.seal(path, {GetParam() == Format::sealed_zstd});
    bytes = read_file(path);
    const Snapshot snapshot = open({}).read();
    for (const std::string& name : snapshot.index_names()) add_questions(name);
    for (const Question& question : questions) answers.push_back(ask(question, snapshot));
  }

  void add_questions(const std::string& name) {
    const auto add = [&](const std::function<void(const Index&, std::ostream&)>& question) {
      questions.emplace_back([=](const Snapshot& snapshot, std::ostream& out) {
        question(snapshot.index(name), out);
      });
    };
    const Point spot{7.5, -2.25};
    add([=](const Index& index, std::ostream& out) { out << index.count(Ball{spot, 400}); });
    add([=](const Index& index, std::ostream& out) { out << index.locate(spot).ids.size(); });
    add([=](const Index& index, std::ostream& out) { out << index.get(1).value().payload; });
    add([=](const Index& index, std::ostream& out) {
      for (const Id id : index.search(Box{{-100, -100}, {600, 900}})) out << id << ' ';
    });
    add([=](const Index& index, std::ostream& out) {
      for (const Neighbor& near : index.nearest({300, 300}, 20)) out << near.id << near.distance;
    });
  }

  static std::string ask(const Question& question, const Snapshot& snapshot) {
    std::ostringstream out;
    question(snapshot, out);
    return out.str();
  }

  /// Returns whether `work` met damage, which it must report with `place`.
  static bool meets_damage(const std::string& place, const std::function<void()>& work) {
    try {
      work();
      return false;
    } catch (const Error& error) {
      EXPECT_TRUE(error.code() == ErrorCode::damaged || place.empty()) << error.what();
      EXPECT_NE(std::string(error.what()).find(place), std::string::npos) << error.what();
      return true;
    }
  }

  /// Flips a bit and asks everything. Returns whether opening or `check` noticed.
  bool flip_is_noticed(std::size_t offset, const std::string& place) {
    SCOPED_TRACE(testing::Message() << "byte " << offset);
    std::string changed = bytes;
    changed[offset] = static_cast<char>(changed[offset] ^ 1 << random() % 8);
    write_file(path, changed);
    Snapshot snapshot;
    if (meets_damage(place, [&] { snapshot = open({}).read(); })) return true;
    bool met =
        meets_damage(place, [&] { EXPECT_TRUE(contents_of(snapshot) == history.contents()); });
    for (std::size_t i = 0; i < questions.size(); ++i) {
      met |= meets_damage(place, [&] { EXPECT_EQ(ask(questions[i], snapshot), answers[i]); });
    }
    const bool faulty = !check(snapshot).empty();
    EXPECT_TRUE(faulty || !met);
    return faulty;
  }

  std::mt19937_64 random{seed};
  std::string bytes;
  std::vector<Question> questions;
  std::vector<std::string> answers;
};

/// The formats that store a page as it reads.
using DamagedRawFile = DamagedFile;

/// The formats in which every byte has a checksum, as LMDB's own pages have not.
using DamagedSealedFile = DamagedFile;

TEST_P(DamagedRawFile, AFlippedBitInAPageIsNamed) {
  std::map<std::uint32_t, std::size_t> offsets;
  {
    const Snapshot snapshot = open({}).read();
    for_each_page(snapshot, [&](const PageInfo& page) {
      const std::vector<std::byte> stored = read_page(snapshot, page.number).bytes;
      const std::string_view wanted(reinterpret_cast<const char*>(stored.data()), stored.size());
      std::size_t offset = GetParam() == Format::writable ? 16 : 0;
      while (bytes.compare(offset, wanted.size(), wanted) != 0) offset += 4096;
      offsets[page.number] = offset + random() % stored.size();
      return true;
    });
  }
  ASSERT_GT(offsets.size(), 20U);
  for (const auto& page : offsets) {
    ASSERT_TRUE(flip_is_noticed(page.second, "page " + std::to_string(page.first) + ":"));
  }
}

TEST_P(DamagedSealedFile, AFlippedBitAnywhereGivesNoWrongAnswer) {
  constexpr int flips = 150;
  int noticed = 0;
  for (int flip = 0; flip < flips && !HasFailure(); ++flip) {
    // The directories are a small part of the file, so they get flips of their own.
    const std::size_t span = flip % 3 == 0 ? 2000 : bytes.size();
    noticed += flip_is_noticed(bytes.size() - 1 - random() % span, "") ? 1 : 0;
  }
  EXPECT_GT(noticed, flips * 9 / 10);  // The rest hit padding.
}

TEST_P(DamagedFile, ACutFileIsRefusedUntouched) {
  std::filesystem::remove(directory / "copy.qdb-lock");
  const Names names = names_in(directory.path());
  for (int cut = 0; cut < 50; ++cut) {
    const std::string kept =
        bytes.substr(0, cut == 0 ? bytes.size() - 1 : 32 + random() % (bytes.size() - 32));
    write_file(path, kept);
    ASSERT_TRUE(throws_error(ErrorCode::damaged, "cut short", [&] { std::ignore = open(); }));
    ASSERT_TRUE(read_file(path) == kept);
  }
  EXPECT_EQ(names_in(directory.path()), names);
}

TEST_P(DamagedFile, ForeignEmptyAndNewerFilesEachGetTheirOwnMessage) {
  std::filesystem::remove(directory / "copy.qdb-lock");
  const Names names = names_in(directory.path());
  const auto refused = [&](const std::string& contents, ErrorCode code, const char* words) {
    write_file(path, contents);
    EXPECT_TRUE(throws_error(code, words, [&] { std::ignore = open({.mode = Mode::create}); }));
    EXPECT_TRUE(read_file(path) == contents);
    EXPECT_EQ(names_in(directory.path()), names);
  };
  const std::string magic = "\x89QDB\r\n\x1a\n";
  for (auto at = bytes.find(magic); at != std::string::npos; at = bytes.find(magic, at + 1)) {
    ++bytes[at + magic.size()];
  }
  refused(bytes, ErrorCode::unsupported_version, "format version 2");
  refused("", ErrorCode::not_a_database, "empty");
  refused("name,x,y\nChicago,35,42\n", ErrorCode::not_a_database, "not a Quadrille database");
}

std::string name_of(const testing::TestParamInfo<Format>& format) {
  return Names{"writable", "sealed", "sealed_zstd"}[static_cast<std::size_t>(format.param)];
}

INSTANTIATE_TEST_SUITE_P(Formats, DamagedFile,
                         testing::Values(Format::writable, Format::sealed, Format::sealed_zstd),
                         name_of);
INSTANTIATE_TEST_SUITE_P(Formats, DamagedRawFile, testing::Values(Format::writable, Format::sealed),
                         name_of);
INSTANTIATE_TEST_SUITE_P(Formats, DamagedSealedFile,
                         testing::Values(Format::sealed, Format::sealed_zstd), name_of);

}  // namespace
}  // namespace quadrille::test
