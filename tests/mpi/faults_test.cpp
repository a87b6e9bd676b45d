// Whatever goes wrong on one rank ends all of them alike.

#include "instances/designs.hpp"
#include "instances/imaging.hpp"
#include "instances/phase.hpp"
#include "instances/proportions.hpp"
#include "mpi/thread_ranks.hpp"
#include "support/harness.hpp"

using namespace barrierfw;
using namespace harness;

namespace {

const Split three_shares{10, 0, 20};

/// Each job on 30 rows of 4 positive numbers.
Certificate<> run_job(const std::string& job, const MatrixXd& rows, Options<> options) {
  if (job == "mixture") return mixture_proportions(rows, options);
  if (job == "prices") return growth_optimal_portfolio(rows, {.prices = true}, options);
  if (job == "design") return d_optimal_design(rows, options);
  if (job == "runs") return d_optimal_design(rows, {.runs = 6, .effort = 0.01}, options);
  if (job == "ellipsoid") return enclosing_ellipsoid(rows, options);
  return pet_reconstruction(
      Eigen::SparseMatrix<double>(rows.sparseView(0, 0)), VectorXd::Constant(rows.rows(), 9),
      {.prior = job == "pet" ? Prior::none : Prior::smooth, .shape = {2, 2}}, options);
}

const std::vector<std::string> every_job{"mixture",   "prices", "design", "runs",
                                         "ellipsoid", "pet",    "prior"};

/// The ranks all throw what one process throws.
void check_refused_alike(const std::function<void(const Seat&)>& work, const std::string& part) {
  const std::string message = error_of([&] { work({{}, 0, 30}); });
  CAPTURE(message);
  CHECK(contains(message, part));
  CHECK(errors_on_ranks(three_shares, work) == std::vector(3, message));
}

}  // namespace

TEST_CASE("bad data on one rank is refused by all, with its row in the whole") {
  for (const std::string& job : every_job) {
    for (const Index row : {3, 10, 29}) {
      CAPTURE(job, row);
      MatrixXd data = Random(1).uniforms(30, 4);
      data(row, 2) = HUGE_VAL;
      check_refused_alike(
          [&](const Seat& seat) { run_job(job, seat.of(data), {.ranks = seat.ranks}); },
          "row " + std::to_string(row) + ", column 2");
    }
  }
  const MatrixXd data = Random(1).uniforms(30, 4);
  VectorXd bad = VectorXd::Ones(30);
  bad[17] = -1;
  check_refused_alike(
      [&](const Seat& s) {
        mixture_proportions(s.of(data), {.weights = s.of(bad)}, {.ranks = s.ranks});
      },
      "weights, row 17");
  check_refused_alike([&](const Seat& s) { LogSum{s.of(bad), s.ranks}; }, "weights, row 17");
  check_refused_alike(
      [&](const Seat& s) {
        d_optimal_design(s.of(data), {.costs = s.of(bad), .budget = 5}, {.ranks = s.ranks});
      },
      "costs, row 17");
  check_refused_alike(
      [&](const Seat& s) {
        pet_reconstruction(Eigen::SparseMatrix<double>(s.of(data).sparseView()), s.of(bad),
                           {.ranks = s.ranks});
      },
      "counts, row 17");
}

TEST_CASE("what is wrong with the whole data is refused by all") {
  MatrixXd flat = Random(1).uniforms(30, 4);
  flat.col(3) = flat.col(1);
  for (const std::string job : {"design", "ellipsoid"}) {
    check_refused_alike([&](const Seat& s) { run_job(job, s.of(flat), {.ranks = s.ranks}); },
                        job == "design" ? "rank 3 of 4" : "span 3 of 4");
  }
  for (const std::string& job : every_job) {
    CAPTURE(job);
    check_refused_alike([&](const Seat& s) { run_job(job, MatrixXd(0, 4), {.ranks = s.ranks}); },
                        "it is empty");
    const auto errors = errors_on_ranks({15, 15}, [&](const Seat& s) {
      run_job(job, s.of(flat).leftCols(4 - s.ranks.rank()), {.ranks = s.ranks});
    });
    CHECK(errors[0] == errors[1]);
    CHECK(contains(errors[0], "4 columns on rank 0, but 3 on rank 1"));
  }
}

TEST_CASE("one rank's observer, exception or time limit ends the call on all") {
  const MatrixXd data = Random(2).uniforms(30, 4, 0.5, 1);
  for (const std::string& job : every_job) {
    for (const int culprit : {0, 1, 2}) {
      CAPTURE(job, culprit);
      const auto with = [&](const Options<>& special) {
        return [&, special](const Seat& seat) {
          Options<> options = seat.ranks.rank() == culprit ? special : Options<>{};
          options.tolerance = 0;
          options.ranks = seat.ranks;
          return run_job(job, seat.of(data), options);
        };
      };
      const Observer<> refuses = [](const Progress<>&) { return false; };
      for (const auto& [options, status] :
           {std::pair{Options<>{.observer = refuses}, Status::stopped},
            {{.time_limit = 0}, Status::time_limit}}) {
        const auto results = on_ranks(three_shares, with(options));
        check_agreement(results, results[0]);
        CHECK(results[0].status == status);
      }

      const Observer<> throws = [](const Progress<>&) { throw std::domain_error("a slip"); };
      std::vector expected(3, "rank " + std::to_string(culprit) + " failed: a slip");
      detail::at(expected, culprit) = "a slip";
      CHECK(errors_on_ranks(three_shares, with({.observer = throws})) == expected);
    }
  }
}

TEST_CASE("a failure outside a job reaches ranks that are in it, and the group works on") {
  const MatrixXd data = Random(3).uniforms(30, 4);
  const auto outcomes = on_ranks(three_shares, [&](const Seat& seat) {
    const auto fit = [&] { return mixture_proportions(seat.of(data), {.ranks = seat.ranks}); };
    const std::string error = error_of([&] {
      together(seat.ranks, [&] {
        if (seat.ranks.rank() == 2) throw Error("the file is missing");
        fit();
      });
    });
    return std::pair(error, fit().converged());
  });
  CHECK(outcomes == std::vector(3, std::pair<std::string, bool>("the file is missing", true)));

  const auto errors = errors_on_ranks({1, 1}, [](const Seat& seat) {
    together(seat.ranks, [&] {
      if (seat.ranks.rank() == 1) throw std::bad_alloc();
    });
  });
  CHECK(errors == std::vector<std::string>(2, std::bad_alloc().what()));
}

TEST_CASE("ranks that take different branches say so") {
  const MatrixXd data = Random(4).uniforms(30, 4);
  const auto errors = errors_on_ranks(three_shares, [&](const Seat& seat) {
    mixture_proportions(seat.of(data), {.max_iterations = seat.ranks.rank(), .ranks = seat.ranks});
  });
  CHECK(errors == std::vector(3, errors[0]));
  CHECK(contains(errors[0], "out of step"));
}

TEST_CASE("a job that cannot be shared out refuses ranks") {
  const auto errors = errors_on_ranks({1, 1}, [](const Seat& seat) {
    poisson_deblur(MatrixXd::Ones(4, 4), MatrixXd::Ones(1, 1), {.lambda = 1},
                   {.ranks = seat.ranks});
  });
  CHECK(errors[0] == errors[1]);
  CHECK(contains(errors[0], "cannot be shared out"));
}

TEST_CASE("the corrector of a spectraplex refuses a shared barrier") {
  const auto errors = errors_on_ranks({4, 4}, [](const Seat& seat) {
    const detail::Polarisers<double> op(detail::letter_settings({"H", "V", "D", "R"}));
    detail::solve_intensities(LogSum<>{vec({9, 3, 7, 5}), seat.ranks}, WithOffset{op, VectorXd()},
                              detail::frame_of(op), Spectraplex<std::complex<double>>(2, 10), {});
  });
  CHECK(errors[0] == errors[1]);
  CHECK(contains(errors[0], "FactoredDescent cannot take a barrier that ranks share out"));
}

TEST_CASE("ranks with different numbers of threads use the least") {
  const auto counts = on_ranks({1, 1}, [](const Seat& seat) {
    const detail::ThreadCount own(2 + seat.ranks.rank());
    const int before = detail::ThreadCount::current();
    const int within = together(seat.ranks, detail::ThreadCount::current);
    return std::pair(within, detail::ThreadCount::current() == before);
  });
  CHECK(counts[0] == counts[1]);
  CHECK(counts[0].second);
}
