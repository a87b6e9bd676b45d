#include "support/files/counts.hpp"

#include "scratch.hpp"

namespace files::test {
namespace {

Counts counts_from(std::string_view text) { return read_counts(Folder().add("c.csv", text)); }

}  // namespace

TEST_CASE("Exposures and accidental counts are known by their names", "[files]") {
  const Counts read =
      counts_from("setting,Time (s),coincidences,accidentals\nHV,2,30,0.5\nDR,4,50,1\n");
  CHECK(read.form == Counts::Form::settings);
  CHECK(rows_of(read.counts) == Rows{{30}, {50}});
  CHECK(rows_of(read.exposure) == Rows{{2}, {4}});
  CHECK(rows_of(read.accidentals) == Rows{{0.5}, {1}});
  CHECK(counts_from("setting,shots\nH,3\nV,4\n").exposure.size() == 0);
}

TEST_CASE("A row may be a basis, an outcome and a count", "[files]") {
  for (const char* text : {"basis,outcome,count\nZXZ,001,5\nZXZ,110,7\n", "ZXZ,1,5\nZXZ,110,7\n",
                           "count,outcome,basis\n5,\"001\",ZXZ\n7,\"110\",ZXZ\n"}) {
    INFO(text);
    const Counts read = counts_from(text);
    CHECK(read.form == Counts::Form::outcomes);
    CHECK(read.row_labels == Texts{"ZXZ", "ZXZ"});
    CHECK(read.outcomes == Texts{"001", "110"});
    CHECK(rows_of(read.counts) == Rows{{5}, {7}});
  }
  CHECK(counts_from("Z,0,9\nZ,1,1\n").outcomes == Texts{"0", "1"});
}

TEST_CASE("A row may be a basis and all its counts", "[files]") {
  for (const char* text :
       {"ZZ,1,0,3,4\nXY,5,0,7,8\n", "basis,00,01,10,11\nZZ,1,0,3,4\nXY,5,0,7,8\n",
        ",00,01,10,11\nZZ,1,0,3,4\nXY,5,0,7,8\n", "basis,0,1,2,3\nZZ,1,0,3,4\nXY,5,0,7,8\n",
        "basis,11,10,00,shots\nZZ,4,3,1,8\nXY,8,7,5,20\n",
        "basis,n10,n00,n11\nZZ,3,1,4\nXY,7,5,8\n"}) {
    INFO(text);
    const Counts read = counts_from(text);
    CHECK(read.form == Counts::Form::bases);
    CHECK(rows_of(read.counts) == Rows{{1, 0, 3, 4}, {5, 0, 7, 8}});
  }
  CHECK(rows_of(counts_from("Z,9,1\nX,0,10\n").counts) == Rows{{9, 1}, {0, 10}});
  CHECK(rows_of(counts_from("basis,1,0\nZ,1,9\nX,0,10\n").counts) == Rows{{9, 1}, {10, 0}});
}

TEST_CASE("Counts that could be misread are refused", "[files]") {
  const auto refusal = [](const char* text) { return error_of([&] { counts_from(text); }); };
  check_mentions(refusal("H,900,1\nV,100,1\n"), {"must be named exposure"});
  check_mentions(refusal("Z,1,99\nX,0,100\n"), {"outcomes or counts"});
  check_mentions(refusal("basis,outcome,count\nZZ,0,1\nZZ,3,1\n"), {"line 3", "0 or 1"});
  check_mentions(refusal("basis,outcome,count\nZZ,0,1\nZZ,100,1\n"), {"line 3", "each qubit"});
  check_mentions(refusal("ZZ,1,2,3\nXX,1,2,3\n"), {"a count for each outcome"});
  check_mentions(refusal("basis,n01,m01\nZZ,1,2\nXX,1,2\n"), {"twice"});
  check_mentions(refusal("setting,count,time,shots\nH,1,2,3\nV,1,2,3\n"), {"several columns"});
}

}  // namespace files::test
