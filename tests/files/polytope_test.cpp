#include "support/files/polytope.hpp"

#include "scratch.hpp"

namespace files::test {
namespace {

Polytope polytope_from(std::string_view text, const std::string& name = "p.ine") {
  return read_polytope(Folder().add(name, text));
}

}  // namespace

TEST_CASE("An .ine file gives Ax <= b", "[files]") {
  const Polytope polytope = polytope_from(
      "triangle.ine\n* a comment\nH-representation\nlinearity 1 3\nbegin\n 3 3 rational\n"
      "0 1 0\n0\n  0 1.\n\n1/2 -1 -3/4\nend\nmaximize\n0 1 1\nlinearity 2\n1 3\n");
  CHECK(rows_of(polytope.A) == Rows{{-1, 0}, {0, -1}, {1, 0.75}});
  CHECK(rows_of(polytope.b) == Rows{{0}, {0}, {0.5}});
  CHECK(polytope.equalities == std::vector<Eigen::Index>{0, 2});
  check_mentions(polytope.where(2, -1), {"p.ine, line 11"});
  check_mentions(polytope.summary, {"3 rows, 2 variables", "skipped 3 lines"});
}

TEST_CASE("The forms that lrs adds are read, whatever the file's name", "[files]") {
  const Polytope polytope =
      polytope_from("nonnegative\nbegin\n***** 3 integer\n1 -1 -1\nend\n", "p.txt");
  CHECK(rows_of(polytope.A) == Rows{{1, 1}, {-1, 0}, {0, -1}});
  CHECK(rows_of(polytope.b) == Rows{{1}, {0}, {0}});
}

TEST_CASE("A keyword of an .ine file counts wherever it stands, except in a comment", "[files]") {
  const auto around_block = [](const std::string& before, const std::string& after) {
    return polytope_from(before + " begin\n2 2 integer\n1 1  * a remark\n1 -1\nend " + after);
  };
  const std::vector<Eigen::Index> second{1};
  CHECK(around_block("H-representation linearity 1 2", "").equalities == second);
  CHECK(around_block("name equality 1 2\n", "").equalities == second);
  CHECK(around_block("", "\npartial_enumeration 1 2").equalities == second);
  CHECK(around_block("", "\npartial_enum\n1 2").equalities == second);
  CHECK(around_block("", "incidence linearity 1 2").equalities == second);
  CHECK(around_block("a set with an equality\n* linearity 1 2\n", "").equalities.empty());

  const Polytope signs = around_block("nonnegative  * x >= 0\n", "");
  CHECK(signs.b.size() == 3);
  CHECK(signs.warnings.empty());
  const Polytope in_name = around_block("the nonnegative part\n", "");
  CHECK(in_name.b.size() == 3);
  check_mentions(in_name.warnings.at(0), {"line 1", "as in lrs"});
  const Polytope too_late = around_block("", "\nnonnegative");
  CHECK(too_late.b.size() == 2);
  check_mentions(too_late.warnings.at(0), {"before begin"});
  check_mentions(error_of([&] { around_block("cube V-representation\n", ""); }), {"vertices"});
}

#ifdef BARRIERFW_READS_MPS
TEST_CASE("An MPS file gives its constraints and bounds", "[files]") {
  const std::string text =
      "NAME demo\nOBJSENSE\n MAX\nROWS\n N cost\n E sum\n G low\n L band\nCOLUMNS\n"
      " x cost 1 sum 1\n x low 2\n y sum 1 band 3\n MARKER 'MARKER' 'INTORG'\n z band 1\n"
      " MARKER 'MARKER' 'INTEND'\nRHS\n r sum 4 low 1\n r band 9\nRANGES\n r band 2\n"
      "BOUNDS\n FR b x\n UP b y 5\n FX b z 2\nENDATA\n";
  const Polytope set = polytope_from(text, "p.txt");
  CHECK(rows_of(set.A) ==
        Rows{{1, 1, 0}, {-2, 0, 0}, {0, -3, -1}, {0, 3, 1}, {0, -1, 0}, {0, 1, 0}, {0, 0, 1}});
  CHECK(rows_of(set.b.transpose()) == Rows{{4, -1, -7, 9, 0, 5, 2}});
  CHECK(set.equalities == std::vector<Eigen::Index>{0, 6});
  CHECK(set.column_names == Texts{"x", "y", "z"});
  check_mentions(set.where(2, -1), {"band, lower side"});
  check_mentions(set.warnings.at(0), {"1 integer variable"});

  const auto refusal = [&](const std::string& part, const std::string& instead) {
    std::string changed = text;
    changed.replace(changed.find(part), part.size(), instead);
    return error_of([&] { polytope_from(changed, "p.mps"); });
  };
  check_mentions(refusal("ENDATA", ""), {"cut short"});
  check_mentions(refusal("x low", "x lost"), {"faulty MPS", "line 11"});
  check_mentions(refusal("ENDATA", "SOS\nENDATA"), {"line 25", "SOS"});
  check_mentions(refusal("UP b y", "SC b y"), {"semi-continuous"});
  check_mentions(refusal("RHS\n", " x band 1\nRHS\n"), {"twice"});
}

TEST_CASE("An MPS file in fixed columns may leave names blank", "[files]") {
  const Polytope set = polytope_from(
      "NAME\nROWS\n N  COST\n L  ROW 1\nCOLUMNS\n    X 1       ROW 1              2.0\n"
      "RHS\n              ROW 1              6.0\nENDATA\n",
      "p.mps");
  CHECK(rows_of(set.A) == Rows{{2}, {-1}});
  CHECK(rows_of(set.b) == Rows{{6}, {0}});
}
#endif

TEST_CASE("A table is read as [A b]", "[files]") {
  const Polytope polytope = polytope_from("x,y,b\n1,2,3\n4,5,6\n", "p.csv");
  CHECK(rows_of(polytope.A) == Rows{{1, 2}, {4, 5}});
  CHECK(rows_of(polytope.b) == Rows{{3}, {6}});
  CHECK(polytope.column_names == Texts{"x", "y"});
  check_mentions(error_of([] { polytope_from("1\n2\n", "p.csv"); }), {"one column"});
}

TEST_CASE("A polytope that is mostly zeros stays sparse", "[files]") {
  const auto stored = [](std::string_view text, const std::string& name) {
    return read_polytope_as_stored(Folder().add(name, text));
  };
  // Dense, these would take 80 GB each.
  std::string ine = "nonnegative\nbegin\n1 100001 integer\n7";
  for (int i = 0; i < 100'000; ++i) ine += i == 4 ? " -2" : " 0";
  const std::string market =
      "%%MatrixMarket matrix coordinate real general\n100001 100001 2\n1 5 2\n1 100001 7\n";
  for (const auto& read : {stored(ine + "\nend\n", "p.ine"), stored(market, "p.mtx")}) {
    const auto& set = std::get<SparsePolytope>(read);
    CHECK((set.A.rows() == 100'001 && set.A.cols() == 100'000));
    CHECK((set.A.coeff(0, 4) == 2 && set.b[0] == 7 && set.b.sum() == 7));
  }
  check_mentions(error_of([&] { polytope_from(market, "p.mtx"); }), {"dense cells"});
  CHECK(std::holds_alternative<Polytope>(stored("begin 2 2 real 1 1 1 -1 end", "p.ine")));
}

TEST_CASE("A faulty .ine file is refused", "[files]") {
  const auto refusal = [](const char* text) { return error_of([&] { polytope_from(text); }); };
  check_mentions(refusal("V-representation\nbegin\n1 2 real\n1 0\nend\n"), {"V-representation"});
  check_mentions(refusal("begin\n1 2 real\n1 0\nend\nhull\n"), {"V-representation"});
  check_mentions(refusal("1 2\n3 4\n"), {"begin"});
  check_mentions(refusal("begin\n2 2 real\n1 0\nend\n"), {"line 4", "1 of its 2"});
  check_mentions(refusal("begin\n2 2 real\n1 0\n1\nend\n"), {"line 5", "within row 2"});
  check_mentions(refusal("begin\n1 2 real\n1 0\n1 1\nend\n"), {"line 4", "\"end\""});
  check_mentions(refusal("begin\n1 2 real\n1 0\n"), {"cut short"});
  check_mentions(refusal("begin\n40000 40000 real\n1 0\nend\n"), {"line 2", "cut short"});
  check_mentions(refusal("begin\n1 2 rational\n1/0 1\nend\n"), {"line 3", "1/0"});
  check_mentions(refusal("linearity 1 2\nbegin\n1 2 real\n1 0\nend\n"), {"line 1", "row 2"});
  check_mentions(refusal("linearity 1 1 2\nbegin\n2 2 real\n1 0\n1 1\nend\n"), {"count"});
}

}  // namespace files::test
