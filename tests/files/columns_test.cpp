// Which columns of a table are data, and what becomes of the others.
#include "scratch.hpp"
#include "support/files/output.hpp"
#include "support/files/sparse.hpp"

namespace files::test {
namespace {

/// A table whose middle column holds `first`, `first + step` and so on.
std::string with_sequence(const std::string& name, long first, long step, int rows = 8) {
  std::string text = "a," + name + ",b\n";
  for (int row = 0; row < rows; ++row)
    text += "0.9," + std::to_string(first + row * step) + ",1.1\n";
  return text;
}

std::string warnings_of(std::string_view text, const TableOptions& options = {}) {
  std::string all;
  for (const std::string& warning : table_from(text, options).warnings) all += warning + '\n';
  return all;
}

}  // namespace

TEST_CASE("Text, dates, identifiers and empty columns may stand anywhere", "[files]") {
  for (const std::string_view text : {
           "a,name,b\n1,x,2\n3,y,4\n5,z,6\n",
           "a,b,name\n1,2,x\n3,4,y\n5,6,z",
           "a;name;b;city\n1;x;2,0;New York\n3;y;4,0;Rome\n5;z;6,0;Oslo\n",
           "name,a,day,b\nx,1,2024-01-02,2\ny,3,2024-01-03,4\nz,5,2024-01-04,6\n",
           "name,a,b,what\nx,1,2,Sample 1\ny,3,4,Sample 2\nz,5,6,Sample 3\n",
           "name,a,b,note\nx,1,2,\ny,3,4,\"odd, this\"\nz,5,6,\n",
           ",,name,a,,b\n,,x,1,,2\n,,y,3,,4\n,,z,5,,6\n",
           "a b name\n1 2 x\n3 4 y\n5 6 z\n",
           "name,a,sample_id,b\nx,1,70,2\ny,3,12,4\nz,5,31,6\n",
           "No.,a,b,name\n1,1,2,x\n2,3,4,y\n3,5,6,z\n",
       }) {
    INFO(text);
    const Table table = table_from(text);
    CHECK(rows_of(table.values()) == Rows{{1, 2}, {3, 4}, {5, 6}});
    CHECK(table.column_names == Texts{"a", "b"});
    CHECK(table.row_labels ==
          (text.starts_with("No.") ? Texts{"1", "2", "3"} : Texts{"x", "y", "z"}));
    CHECK(table.warnings.empty());
  }
  CHECK(values_from("index,a\n100,1\n110,2\n121,3\n") == Rows{{100, 1}, {110, 2}, {121, 3}});
  CHECK(values_from("id,a\n1,4\n2,5\n3,6\n", {.labels = "no"}) == Rows{{1, 4}, {2, 5}, {3, 6}});
  CHECK(values_from("grid,a\n1,4\n2,5\n3,6\n") == Rows{{1, 4}, {2, 5}, {3, 6}});
}

TEST_CASE("No column of numbers vanishes as text or as empty", "[files]") {
  check_mentions(refusal_of("a,b\n1,5 kg\n2,6 kg\n"), {"line 2, column b", "--drop b"});
  check_mentions(refusal_of("x,sense,b\n1,<=,2\n1,>=,0\n"), {"column sense", "negate"});
  check_mentions(refusal_of("1,,3\n"), {"column 2", "missing"});
  check_mentions(warnings_of("a,b,c\n1,,2\n3,,4\n"), {"nothing under b"});
  for (const std::string early : {"", "unlisted"}) {
    std::string text = "a,b,c\n";
    for (int row = 0; row < 600; ++row) text += "x,1," + early + "\n";
    check_mentions(refusal_of(text + "y,1,2\n"), {"column c"});
  }
}

TEST_CASE("Logicals are 1 and 0", "[files]") {
  const Rows expected{{1, 0}, {0, 0}, {1, 1}};
  CHECK(values_from("a,b\nTrue,0\nFalse,0\nTrue,1\n") == expected);
  CHECK(values_from("a;b\nWAHR;FALSCH\nFALSCH;FALSCH\nWAHR;WAHR\n") == expected);
  CHECK(values_from("TRUE,FALSE\nFALSE,FALSE\nTRUE,TRUE\n") == expected);
  CHECK(table_from("true,false\n0.2,0.8\n").column_names == Texts{"true", "false"});
  CHECK(table_from(",share\ntrue,0.2\nfalse,0.8\n").row_labels == Texts{"true", "false"});
  check_mentions(refusal_of("a,b\n1,true\n2,\n3,false\n"), {"line 3, column b", "missing"});
  check_mentions(refusal_of("a,b\n1,0.5\n2,true\n"), {"line 3, column b"});
}

TEST_CASE("Columns are chosen by name or position, in every format", "[files]") {
  const std::string text = "name,a,b,\"c, d\",7\nx,1,2,3,$4\ny,5,6,7,\n";
  CHECK(values_from(text, {.columns = {"b,a"}}) == Rows{{2, 1}, {6, 5}});
  CHECK(values_from(text, {.columns = {"c, d", "A"}}) == Rows{{3, 1}, {7, 5}});
  CHECK(values_from(text, {.columns = {"2-"}, .drop = {"7", "3"}}) == Rows{{1, 3}, {5, 7}});
  const Table table = table_from(text, {.columns = {"3,2"}});
  CHECK(table.column_names == Texts{"b", "a"});
  CHECK(table.row_labels == Texts{"x", "y"});
  for (const std::string wrong : {"z", "0", "6", "3-2", "a,", "2x"})
    check_mentions(refusal_of(text, {.drop = {wrong}}), {"--drop", "no column", "name, a, b"});
  check_mentions(refusal_of(text, {.drop = {"1-"}}), {"leaves no column"});
  check_mentions(refusal_of(text, {.columns = {"name"}}), {"holds numbers"});

  const Folder folder;
  write_table(folder.path("t.npy"), Eigen::MatrixXd{{1, 0, 3}, {4, 5, 0}});
  const std::string entries = folder.add(
      "t.mtx",
      "%%MatrixMarket matrix coordinate real general\n2 3 4\n2 2 5\n1 3 3\n2 1 4\n1 1 1\n");
  const TableOptions options{.columns = {"3,1"}};
  for (const std::string& path :
       {folder.add("t.csv", "1,0,3\n4,5,0\n"), folder.path("t.npy"), entries}) {
    CHECK(rows_of(read_table(path, options).values()) == Rows{{3, 1}, {0, 4}});
    CHECK(rows_of(read_sparse(path, options).matrix) == Rows{{3, 1}, {0, 4}});
    CHECK(read_table(path, options).where(-1, 0) == path + ", column 3");
  }
}

TEST_CASE("Columns of text whose values recur are factors", "[files]") {
  const Table table = table_from("pan,t,run,oil\nsteel,1,A,none\nglass,2,B,yes\nsteel,3,C,yes\n",
                                 {.factors = true});
  CHECK(table.row_labels == Texts{"A", "B", "C"});
  REQUIRE(table.factors.size() == 2);
  CHECK(table.factors[0].levels == Texts{"steel", "glass"});
  CHECK(table.factors[0].level_of_row == std::vector<std::size_t>{0, 1, 0});
  CHECK(table.factors[1].name == "oil");
  CHECK(table.factors[1].place == 1);

  const Table words = table_from("pan;oil\nsteel;none\nglass;yes\n", {.factors = true});
  CHECK(words.columns == 0);
  REQUIRE(words.factors.size() == 2);
  CHECK(words.factors[1].levels == Texts{"none", "yes"});
}

TEST_CASE("A header may have several rows", "[files]") {
  const auto check = [](const std::string& header, const Texts& names,
                        const TableOptions& options = {}) {
    INFO(header);
    const Table table = table_from(header + "2024-01-02,1,2,3,4\n2024-01-03,5,6,7,8\n", options);
    CHECK(table.column_names == names);
    CHECK(table.rows == 2);
    CHECK(table.warnings.empty());
    return table.cells;
  };
  const std::string by_field = "Price,Close,Close,Volume,Volume\nTicker,A,B,A,B\nDate,,,,\n";
  const std::string by_asset = ",A,A,B,B\n,Close,Adj Close,Close,Adj Close\n";
  check(by_field, {"Close A", "Close B", "Volume A", "Volume B"});
  check(",left,,right,\nday,x,y,x,y\n", {"left x", "left y", "right x", "right y"});
  check("day,a,b,c,d\n,[m],[m],[m],[m]\n", {"a", "b", "c", "d"});
  CHECK(check(by_field, {"A", "B"}, {.chronological = true}) == std::vector<double>{1, 2, 5, 6});
  CHECK(check(by_asset, {"A", "B"}, {.chronological = true}) == std::vector<double>{2, 4, 6, 8});
  CHECK(check(by_asset, {"A", "B"}, {.chronological = true, .columns = {"Close"}}) ==
        std::vector<double>{1, 3, 5, 7});
  check_mentions(warnings_of("a,b\nkg,m\n1,2\n"), {"line 2", "--header yes"});
  check_mentions(refusal_of("n,a\nx,failed\ny,2\n"), {"line 2", "--header yes"});
}

TEST_CASE("Numbers that are not data are refused or doubted, by name", "[files]") {
  const TableOptions returns{.content = Content::market};
  const TableOptions prices{.dates = "none", .chronological = true, .content = Content::market};
  const TableOptions likelihoods{.content = Content::likelihoods},
      points{.content = Content::points};
  for (const TableOptions& options : {returns, prices, likelihoods}) {
    check_mentions(refusal_of(with_sequence("odd", 202401, 1), options), {"dates", "--drop odd"});
    check_mentions(refusal_of(with_sequence("odd", 20240131, -1), options), {"--drop odd"});
  }
  check_mentions(refusal_of(with_sequence("odd", 45293, 7), returns), {"--drop odd"});
  check_mentions(refusal_of("0,.5\n1,.2\n2,.7\n3,.1\n4,.3\n", likelihoods), {"--drop 1"});
  check_mentions(warnings_of("die,cash\n0,1\n1,1\n2,1\n3,1\n4,1\n5,1\n", returns), {"--drop die"});
  check_mentions(refusal_of(with_sequence("A Volume", 9, 0), prices), {"--drop 'A Volume'"});
  check_mentions(refusal_of("Open,High,Low,Close\n2,3,1,2\n", prices), {"--columns"});
  check_mentions(warnings_of(with_sequence("odd", 1990, 1), prices), {"--drop odd"});
  check_mentions(warnings_of(with_sequence("odd", 1, 1), points), {"--drop odd"});
  check_mentions(warnings_of(with_sequence("GroupID", 4, 0), points), {"--drop GroupID"});
  CHECK(warnings_of(with_sequence("odd", 100, 10), prices).empty());
  CHECK(warnings_of(with_sequence("odd", 1990, 1), points).empty());
  CHECK(warnings_of(with_sequence("odd", 0, 1), {.content = Content::market, .columns = {"1-"}})
            .empty());
}

TEST_CASE("Prices are put in order by dates in any column, or are doubted", "[files]") {
  TableOptions prices{.chronological = true, .content = Content::market};
  for (const std::string_view text : {"a,day\n2,2024-01-03\n1,2024-01-02\n",
                                      ",a\n202402,2\n202401,1\n", ",a\n2024,2\n2023,1\n"}) {
    CHECK(values_from(text, prices) == Rows{{1}, {2}});
    CHECK(warnings_of(text, prices).empty());
  }
  for (const std::string_view text : {"a\n2\n1\n", ",a\n1,2\n0,1\n", "n,a\nlate,2\nearly,1\n"})
    check_mentions(warnings_of(text, prices), {"--dates none"});
  check_mentions(refusal_of("Ticker,Date,Close\nA,2024-01-02,1\nB,2024-01-02,2\n", prices),
                 {"line 3", "pivot"});
  prices.drop = {"month"};
  CHECK(values_from("a,month\n2,202402\n1,202401\n", prices) == Rows{{1}, {2}});
}

TEST_CASE("Formats that are not read are refused by name, with a way to convert them", "[files]") {
  using namespace std::string_view_literals;
  const auto check = [](std::string_view bytes, const char* name, const char* remedy) {
    check_mentions(refusal_of(bytes), {name, remedy});
  };
  check("# cube\nmtllib c.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "OBJ", "meshio");
  check("v 0 0 0\nvn 0 0 1\nv 1 0 0\nvn 0 0 1\n", "OBJ", "meshio");
  check("ply\r\nformat binary_little_endian 1.0\r\nend_header\n\0\0"sv, "PLY", "meshio");
  check("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "OFF", "meshio");
  check("solid a\n facet normal 0 0 1\n", "STL", "meshio");
  check("PK\3\4 arr_0.npy", ".npz", "numpy.save");
  check("PK\3\4 [Content_Types].xml", ".xlsx", ".csv");
  CHECK(values_from("v 0 1\nv 2 3\n") == Rows{{0, 1}, {2, 3}});
  CHECK(values_from("f 0 1\nv 2 3\n") == Rows{{0, 1}, {2, 3}});
  CHECK(values_from("OFF\n1\n2\n") == Rows{{1}, {2}});
}

}  // namespace files::test
