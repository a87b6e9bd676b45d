#include "instances/designs.hpp"
#include "instances/proportions.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

#ifdef _OPENMP

TEST_CASE("any number of threads proves the same optimum, and repeats its own bits", "[large]") {
  const Eigen::MatrixXd data = harness::Random(2).uniforms(40'000, 16).array().pow(3);
  const auto answers = [&](int threads) {
    const int usual = omp_get_max_threads();
    omp_set_num_threads(threads);
    std::vector<barrierfw::Result<>> all{barrierfw::mixture_proportions(data),
                                         barrierfw::d_optimal_design(data.leftCols(6)),
                                         barrierfw::enclosing_ellipsoid(data.leftCols(5))};
    omp_set_num_threads(usual);
    return all;
  };
  const int threads = GENERATE(2, 3, 7);
  const auto one = answers(1), many = answers(threads), again = answers(threads);
  for (std::size_t job = 0; job < one.size(); ++job) {
    CAPTURE(threads, job);
    CHECK((one[job].converged() && many[job].converged()));
    CHECK(std::abs(one[job].objective - many[job].objective) <=
          std::max(one[job].gap, many[job].gap) + one[job].rounding + many[job].rounding);
    CHECK(many[job].x == again[job].x);
  }
}

#endif
