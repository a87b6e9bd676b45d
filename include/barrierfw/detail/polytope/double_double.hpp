#pragma once

#include <cmath>
#include <concepts>

#include "barrierfw/core/types.hpp"

namespace barrierfw::detail {

/// A number of about 32 digits, kept as the sum of two doubles. It has what Eigen's sparse LDLᵀ
/// needs. The error of a sum is relative to its terms, as in backward error analysis.
struct DoubleDouble {
  double high = 0;
  double low = 0;  ///< At most half a unit in the last place of `high`.

  DoubleDouble() = default;
  DoubleDouble(int value) : high(value) {}
  DoubleDouble(double value) : high(value) {}
  DoubleDouble(long double value)
      : high(static_cast<double>(value)), low(static_cast<double>(value - high)) {}

  template <Real Scalar>
  explicit operator Scalar() const {
    return static_cast<Scalar>(high) + static_cast<Scalar>(low);
  }

  friend DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }

  friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const double sum = a.high + b.high, share = sum - a.high;
    const double error = (a.high - (sum - share)) + (b.high - share);
    return normalised(sum, error + (a.low + b.low));
  }

  friend DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const double product = a.high * b.high, error = std::fma(a.high, b.high, -product);
    return normalised(product, error + (a.high * b.low + a.low * b.high));
  }

  friend DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double quotient = a.high / b.high;
    return normalised(quotient, (a - b * quotient).high / b.high);
  }

  friend DoubleDouble sqrt(DoubleDouble a) {
    const double root = std::sqrt(a.high);
    return root == 0 ? a : normalised(root, (a - DoubleDouble(root) * root).high / (2 * root));
  }

  friend DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }
  DoubleDouble& operator+=(DoubleDouble b) { return *this = *this + b; }
  DoubleDouble& operator-=(DoubleDouble b) { return *this = *this - b; }
  DoubleDouble& operator*=(DoubleDouble b) { return *this = *this * b; }
  DoubleDouble& operator/=(DoubleDouble b) { return *this = *this / b; }

  friend bool operator==(DoubleDouble a, DoubleDouble b) = default;
  friend bool operator<=(DoubleDouble a, DoubleDouble b) { return (a - b).high <= 0; }

 private:
  DoubleDouble(double large, double small) : high(large), low(small) {}

  static DoubleDouble normalised(double large, double small) {
    const double sum = large + small;
    return {sum, small - (sum - large)};
  }
};

}  // namespace barrierfw::detail

/// \cond
template <>
struct Eigen::NumTraits<barrierfw::detail::DoubleDouble> : Eigen::NumTraits<double> {
  using Real = barrierfw::detail::DoubleDouble;
  using NonInteger = Real;
  using Literal = Real;
  using Nested = Real;
};
/// \endcond
