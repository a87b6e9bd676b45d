// The shared data's polytopes whose trouble lies in the reading.

#include <cmath>

#include "support/catch.hpp"
#include "support/harness.hpp"

TEST_CASE("the keywords of .ine files mean what they do to cdd and lrs") {
  NEEDS_DATA();
  for (const std::string name : {"partial_enumeration", "same_line"})
    CHECK(harness::run("analytic_center --json reported/" + name + ".ine").number("dimension") ==
          1);
  // By symmetry x = y = t, and 1/(1 + t) + 1/t = 1/(3 - 2t), so 5t² - 3t - 3 = 0.
  const auto center = harness::run("analytic_center --json reported/nonnegative_comment.ine");
  for (const double t : center.numbers("x")) CHECK(std::abs(t - (3 + std::sqrt(69.0)) / 10) < 1e-4);
}

TEST_CASE("a packed MPS file gives the feasible set of its linear program") {
  NEEDS_DATA();
  const harness::Outcome afiro = harness::run("analytic_center --json polytopes/afiro.mps.gz");
  CHECK(afiro.status == 0);
  CHECK(afiro.numbers("x").size() == 32);
  CHECK(afiro.number("dimension") == 24);  // 8 of its 27 constraints are equalities
}
