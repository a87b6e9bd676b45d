// Tables that must not be read, or not without a flag.
#include "scratch.hpp"

namespace files::test {

TEST_CASE("A faulty cell is named by line, label and column", "[files]") {
  check_mentions(refusal_of("Date,AAA,BBB\n2024-01-02,1,2\n2024-01-03,1.5,\n"),
                 {"data.csv, line 3 (2024-01-03), column BBB", "missing"});
  for (const std::string cell : {"", "NaN", "NA", "#N/A", "1e999", "12%", "$12", "(12)", "1 2",
                                 "1.2.3", "0x10", "about 3", "1e", "--1"}) {
    INFO(cell);
    check_mentions(refusal_of("a,b\n1,2\n3," + cell + "\n5,6\n"), {"line 3, column b"});
    check_mentions(refusal_of("a,b\n" + cell + ",2\n3,4\n5,6\n"), {"line 2, column a"});
    check_mentions(refusal_of("1," + cell + "\n3,4\n5,6\n"), {"line 1"});
  }
}

TEST_CASE("A faulty row is never taken for a title, a header or a comment", "[files]") {
  check_mentions(refusal_of("a,b,c\nx,,\ny,1,2\n"), {"line 2 (x), column b"});
  check_mentions(refusal_of("a,b\nNA,NA\n1,2\n"), {"line 2", "missing"});
  check_mentions(refusal_of("a,b\n1,2\n#N/A,4\n"), {"line 3", "missing"});
  check_mentions(refusal_of("5\n1,2\n3,4\n"), {"line 1", "1 cell"});
  check_mentions(refusal_of("cost\nabc\n2\n"), {"line 2"});
  for (const std::string first : {"1.5x", "-.5.", "about 0.5", "\uFF11"}) {
    check_mentions(refusal_of(first + "\n2\n3\n"), {"line 1", "--header yes"});
  }
  check_mentions(refusal_of("x,,\ny,1,2\n"), {"line 1", "missing"});
  check_mentions(refusal_of("w\n1\n\"\"\n2\n"), {"line 3", "missing"});
  check_mentions(refusal_of("n,a\n#1,2\nx,3\n"), {"line 2", "comment"});
  check_mentions(refusal_of("1,2\n3,4\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n"), {"line 1"});
}

TEST_CASE("Rows of the wrong length are refused", "[files]") {
  check_mentions(refusal_of("a,b\n1,2\n3"), {"line 3", "1 cell", "header has 2"});
  check_mentions(refusal_of("1,2\n3,4,5\n6,7\n"), {"line 2", "3 cells"});
  check_mentions(refusal_of("1\n2\n3,4\n"), {"line 3", "2 cells"});
  check_mentions(refusal_of("a,b\n1,5,2,5\n3,5,4,5\n"), {"line 2", "4 cells"});
  check_mentions(refusal_of("a,b,c\n1,2\n3,4\n"), {"line 2", "header has 3"});
}

TEST_CASE("Amounts in the first column are not dropped as labels", "[files]") {
  check_mentions(refusal_of("cost,n\n$5,1\n$6,2\n"), {"line 2, column cost"});
  check_mentions(refusal_of("a,b\n1,2\nx,3\n"), {"line 3", "--labels yes"});
}

TEST_CASE("An ambiguous file names the flag, and the flag settles it", "[files]") {
  struct Case {
    const char* text;
    const char* flag;
    TableOptions options;
    Rows values;
  };
  for (const auto& [text, flag, options, values] : std::vector<Case>{
           {"a;b\n1.234;5\n", "--decimal", {.decimal = "comma"}, {{1234, 5}}},
           {"a;b\n1.234;5\n", "--decimal", {.decimal = "point"}, {{1.234, 5}}},
           {"a,b\n\"1,234\",5\n", "--decimal", {.decimal = "point"}, {{1234, 5}}},
           {"1.234\t1\n567\t2\n", "--decimal", {.decimal = "comma"}, {{1234, 1}, {567, 2}}},
           {"weight\n0,5\n0,25\n", "--delimiter", {.delimiter = "none"}, {{0.5}, {0.25}}},
           {"weight\n0,5\n0,25\n", "--delimiter", {.decimal = "comma"}, {{0.5}, {0.25}}},
           {"0,05\n0,95\n", "--delimiter", {.delimiter = "comma"}, {{0, 5}, {0, 95}}},
           {"price\n1 200\n2 300\n", "--delimiter", {.delimiter = "none"}, {{1200}, {2300}}},
           {"0,1,2\n0.5,1.5,2\n", "--header", {.header = "yes"}, {{0.5, 1.5, 2}}},
           {"0,1,2\n0.5,1.5,2\n", "--header", {.header = "no"}, {{0, 1, 2}, {0.5, 1.5, 2}}},
           {"2020,2021,2022\n0.5,1.5,2\n", "--header", {.header = "yes"}, {{0.5, 1.5, 2}}},
           {"x,2\n3,4\n", "--header", {.header = "yes"}, {{3, 4}}},
           {",0.5,1.5\nx,3,4\n", "--header", {.header = "yes"}, {{3, 4}}},
           {"a b\n1 5 6\n2 7 8\n", "--labels", {.labels = "yes"}, {{5, 6}, {7, 8}}},
           {"Date,a\n45293,1\n", "--labels", {.labels = "yes"}, {{1}}},
           {"n,a\nx,1\ny,2\nTotal,3\n", "--labels", {.labels = "yes"}, {{1}, {2}, {3}}},
       }) {
    INFO(text);
    check_mentions(refusal_of(text), {"line ", flag});
    CHECK(values_from(text, options) == values);
  }
}

TEST_CASE("One file has one decimal mark", "[files]") {
  check_mentions(refusal_of("a;b\n1.5;2\n2,5;3\n"), {"line 3, column a", "--decimal"});
}

TEST_CASE("What is not a table says so", "[files]") {
  using namespace std::string_view_literals;
  check_mentions(refusal_of(""), {"empty"});
  check_mentions(refusal_of("\n\n# only this\n"), {"empty"});
  check_mentions(refusal_of("a,b\n"), {"no rows"});
  check_mentions(refusal_of("PK\3\4 and so on"), {".xlsx"});
  check_mentions(refusal_of("1,2\n3,4\n5,\0006\n"sv), {"--encoding"});
  check_mentions(refusal_of("\xFF\xFE\x31"), {"UTF-16", "cut short"});
  const Folder folder;
  check_mentions(error_of([&] { read_table(folder.path("absent.csv")); }),
                 {"absent.csv", "No such file"});
  check_mentions(error_of([&] { read_table(folder.path(".")); }), {"directory"});
}

TEST_CASE("A flag with an unknown value lists the known ones", "[files]") {
  check_mentions(refusal_of("1\n", {.header = "true"}), {"--header", "yes"});
  check_mentions(refusal_of("1\n", {.delimiter = "colon"}), {"--delimiter", "semicolon"});
  check_mentions(refusal_of("1\n", {.encoding = "no-such"}), {"--encoding"});
}

}  // namespace files::test
