// A problem made of a user's own barrier, operator and oracle: the most likely decreasing
// distribution for some counts. Every such distribution is a mixture of uniform ones on 1, …, i.

#include <barrierfw/solvers/solve.hpp>
#include <barrierfw/testing/laws.hpp>
#include <iostream>

using Eigen::Index, Eigen::VectorXd;

// f(u) = −Σ countⱼ ln uⱼ, for counts of at least 1.
struct Likelihood {
  using Scalar = double;
  using Structure = barrierfw::Declares<Likelihood, barrierfw::tag::Separable>;
  VectorXd counts;

  const VectorXd& weights() const { return counts; }  // For the tag.
  Index dimension() const { return counts.size(); }
  double theta() const { return counts.sum(); }
  double value(const VectorXd& u) const {
    return u.minCoeff() > 0 ? -counts.dot(u.array().log().matrix()) : HUGE_VAL;
  }
  void gradient(const VectorXd& u, VectorXd& y) const { y = -counts.cwiseQuotient(u); }
  double local_norm(const VectorXd& u, const VectorXd& w) const {
    return std::sqrt(counts.dot(w.cwiseQuotient(u).cwiseAbs2()));
  }
};

// (Ax)ⱼ = Σ xᵢ / i over i ≥ j: a running sum, so no matrix is needed.
struct Staircase {
  using Scalar = double;
  using Structure = barrierfw::Declares<Staircase, barrierfw::tag::ColumnAccess>;
  Index n;

  Index rows() const { return n; }
  Index cols() const { return n; }
  void apply(const VectorXd& x, VectorXd& u) const {
    double sum = 0;
    for (Index i = n; i > 0; --i) u[i - 1] = sum += x[i - 1] / static_cast<double>(i);
  }
  void adjoint(const VectorXd& y, VectorXd& g) const {
    double sum = 0;
    for (Index i = 1; i <= n; ++i) g[i - 1] = (sum += y[i - 1]) / static_cast<double>(i);
  }
  void column(Index i, Eigen::Ref<VectorXd> out) const {  // For the tag.
    out.setZero();
    out.head(i + 1).setConstant(1 / static_cast<double>(i + 1));
  }
};

// h is the indicator of x ≥ 0, Σ xᵢ ≤ 1.
struct Shares {
  using Scalar = double;
  using Structure = barrierfw::Declares<Shares, barrierfw::tag::Polyhedron>;
  Index n;

  Index dimension() const { return n; }
  bool contains(const VectorXd& x) const { return x.minCoeff() >= 0 && x.sum() <= 1 + 1e-12; }
  double value(const VectorXd& /*x*/) const { return 0; }
  VectorXd start() const { return VectorXd::Constant(n, 1 / static_cast<double>(n)); }
  void minimize(const VectorXd& cost, VectorXd& v) const {
    v.setZero();
    if (Index best = 0; cost.minCoeff(&best) < 0) v[best] = 1;
  }

  // For the tag.
  barrierfw::Coordinate<> coordinate(Index /*i*/) const { return {.lower = 0}; }
  static constexpr Index constraints() { return 1; }
  barrierfw::Constraint<> constraint(Index /*j*/) const { return {.limit = 1}; }
  double coefficient(Index /*j*/, Index /*i*/) const { return 1; }
};

int main() {
  using namespace barrierfw;
  const VectorXd counts{{30, 18, 22, 12, 5, 8, 3, 2}};
  const Index n = counts.size();
  const Problem problem{Likelihood{counts}, Staircase{n}, Shares{n}};

  std::cerr << testing::check_problem(problem).summary();

  const auto result = solve(problem);
  VectorXd distribution(n);
  problem.op.apply(result.x, distribution);
  for (const double p : distribution) std::cout << p << ' ';
  std::cout << "\nThe log-likelihood is within " << result.gap << " of the greatest.\n";
  return result.converged() ? 0 : 1;
}
