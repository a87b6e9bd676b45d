// From factors to regressors, and from counts to an order of runs.

#include <map>

#include "support/catch.hpp"
#include "support/designs.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

std::string names_of(const std::vector<Term>& terms) {
  std::string names;
  for (const Term& term : terms) names += (names.empty() ? "" : " ") + term.name;
  return names;
}

Settings<> grid_of(const std::vector<Factor>& factors) { return full_factorial(factors); }

}  // namespace

TEST_CASE("a model has the terms of its factors") {
  const Settings<> grid = grid_of({{.name = "t", .levels = {1, 2, 4}},
                                   {.name = "pan", .labels = {"steel", "glass", "clay"}},
                                   {.name = "lid", .levels = {0, 3}}});
  REQUIRE(grid.values.rows() == 18);
  CHECK(distance(grid.values.row(17 - 2).transpose(), vec({4, 1, 3})) == 0);
  CHECK(names_of(expand_model(grid, Terms::linear).terms) == "t pan[glass] pan[clay] lid");

  const Regressors<> model = expand_model(grid, Terms::quadratic);
  CHECK(
      names_of(model.terms) ==
      "t pan[glass] pan[clay] lid t*pan[glass] t*pan[clay] t*lid pan[glass]*lid pan[clay]*lid t^2");
  CHECK((names_of(model.left_out) == "lid^2" && model.intercept && model.parts.empty()));
  CHECK(distance(model.points.row(15).transpose(), vec({4, 1, 0, 3, 4, 0, 12, 3, 0, 16})) == 0);
  CHECK(distance(model.points_at(MatrixXd{{3, 2, 1}}).transpose(),
                 vec({3, 0, 1, 1, 0, 3, 3, 0, 1, 9})) == 0);
}

TEST_CASE("a mixture gets Scheffe's model, whose best design is the simplex lattice") {
  const std::vector<double> quarters{0, 0.25, 0.5, 0.75, 1};
  const Settings<> grid =
      grid_of({{"a", quarters, {}, true}, {"b", quarters, {}, true}, {"c", quarters, {}, true}});
  const Regressors<> model = expand_model(grid, Terms::quadratic);
  CHECK((grid.values.rows() == 15 && !model.intercept));
  CHECK(names_of(model.terms) == "a b c a*b a*c b*c");
  const auto design = d_optimal_design(model.points);
  CHECK(design.support.size() == 6);
  for (const Index i : design.support) {
    CHECK(design.x[i] == Approx(1.0 / 6));
    CHECK((2 * grid.values.row(i).array() == (2 * grid.values.row(i).array()).round()).all());
  }
}

TEST_CASE("a mixture is found among other factors, in percent, and when rounded") {
  const std::vector<double> percent{0, 50, 100};
  const Settings<> grid =
      grid_of({{"a", percent, {}, true}, {"t", {150, 200, 250}}, {"b", percent, {}, true}});
  for (const auto& [terms, names] : std::map<Terms, std::string>{
           {Terms::linear, "a t b"}, {Terms::quadratic, "a b a*t a*b t*b t^2"}}) {
    const Regressors<> model = expand_model(grid, terms);
    CHECK((model.parts == std::vector<Index>{0, 2} && names_of(model.terms) == names));
    CHECK(d_optimal_design(model.points, {.intercept = model.intercept}).converged());
  }

  Settings<> rounded{std::vector<Factor>(3),
                     MatrixXd{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.33, 0.33, 0.33}}};
  CHECK(expand_model(rounded, Terms::linear).parts.size() == 3);
  rounded.values.row(3).setConstant(0.3);
  CHECK(expand_model(rounded, Terms::linear).intercept);
  const Settings<> narrow = grid_of({{"p", {0.499, 0.501}}, {"q", {0.499, 0.501}}});
  CHECK(expand_model(narrow, Terms::linear).intercept);
}

TEST_CASE("bad factors are refused by name") {
  const Factor good{"t", {1, 2}};
  CHECK_REFUSED("there are none", grid_of({}));
  CHECK_REFUSED("pan has only one level", grid_of({good, {"pan", {}, {"steel"}}}));
  CHECK_REFUSED("u has only one level", grid_of({good, {"u", {3, 3}}}));
  CHECK_REFUSED("u has the same level twice", grid_of({good, {"u", {3, 4, 3}}}));
  CHECK_REFUSED("u has a level that is not finite", grid_of({good, {"u", {3, NAN}}}));
  CHECK_REFUSED("t is given twice", grid_of({good, good}));
  CHECK_REFUSED("no levels of the mixture's parts sum to 1",
                grid_of({{"a", {0.1, 0.2}, {}, true}, {"b", {0.1, 0.2}, {}, true}}));
  CHECK_REFUSED("1099511627776 candidates with 41 terms",
                grid_of(std::vector<Factor>(40, {"", {0, 1}})));
  const std::vector<Factor> pans{{"pan", {}, {"steel", "glass"}}};
  CHECK_REFUSED("row 1, column 0: 2 is not the index",
                expand_model(Settings<>{pans, vec({0, 2})}, Terms::linear));
  CHECK_REFUSED("pan has only one level",
                expand_model(Settings<>{pans, vec({1, 1})}, Terms::linear));
}

TEST_CASE("the order of runs is a fair shuffle of the counts") {
  std::map<std::vector<Index>, int> seen;
  for (std::uint64_t seed = 0; seed < 1200; ++seed) ++seen[run_order(vec({2, 0, 1, 1}), seed)];
  CHECK(seen.size() == 12);  // 4! / 2!, each expected 100 times, give or take 10.
  for (const auto& [order, times] : seen) {
    CHECK(std::ranges::is_permutation(order, std::vector<Index>{0, 0, 2, 3}));
    CHECK((times > 60 && times < 140));
  }
  CHECK_REFUSED("counts, row 1: 0.5 is not whole", run_order(vec({1, 0.5})));
}
