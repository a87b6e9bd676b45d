#include <zlib.h>

#include "scratch.hpp"
#include "support/files/image.hpp"
#include "support/files/output.hpp"
#include "support/files/polytope.hpp"

namespace files::test {
namespace {

std::string gzipped(const std::string& bytes) {
  const Folder folder;
  gzFile file = gzopen(folder.path("a.gz").c_str(), "wb");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  return bytes_of(folder.path("a.gz"));
}

}  // namespace

TEST_CASE("Every reader takes gzip", "[files]") {
  const Folder folder;
  std::string long_table;
  for (int row = 0; row < 50'000; ++row) long_table += "0.5,0.25\n";
  CHECK(table_from(gzipped(long_table)).values().sum() == 37'500);
  CHECK(values_from(gzipped("5,2\n") + gzipped("3,4\n") + std::string(9, '\0')) ==
        Rows{{5, 2}, {3, 4}});
  CHECK(read_polytope(folder.add("p.ine.gz", gzipped("begin 1 2 real 7 1 end"))).b[0] == 7);
  write_image(folder.path("a.fits"), {RowMatrix{{1, 2}}}, 0);
  const std::string image = folder.add("a.fits.gz", gzipped(bytes_of(folder.path("a.fits"))));
  CHECK(rows_of(read_image(image).channels.at(0)) == Rows{{1, 2}});
}

TEST_CASE("A damaged gzip file is refused", "[files]") {
  std::string packed = gzipped("1,2\n3,4\n");
  for (std::size_t length = 2; length < packed.size(); ++length)
    check_mentions(refusal_of(packed.substr(0, length)), {"gzip", "cut short"});
  check_mentions(refusal_of(packed + "5,6\n"), {"damaged gzip"});
  packed[packed.size() - 6] ^= 1;  // in the checksum
  check_mentions(refusal_of(packed), {"damaged gzip"});
}

TEST_CASE("The last character is kept in an encoding that waits for accents", "[files]") {
  const Folder folder;
  TableOptions options;
  options.encoding = "CP1258";
  const std::string path = folder.add("p.ine", "begin 1 2 real 7 1 end");
  CHECK(read_polytope(path, options).b[0] == 7);
}

}  // namespace files::test
