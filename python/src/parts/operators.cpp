#include "barrierfw/barrierfw.hpp"
#include "instances/imaging.hpp"
#include "names.hpp"
#include "parts/any_parts.hpp"
#include "ranks.hpp"

namespace barrierfw::python {

template <>
std::vector<std::string> names_of<ConvolutionMethod>() {
  return {"fastest", "direct", "fourier"};
}

namespace {

template <LinearOperator A>
AnyOperator erase_operator(A op) {
  const auto a = std::make_shared<A>(std::move(op));
  AnyOperator any{{a->rows(), a->cols(), [a](const Point& x, Point& u) { a->apply(x, u); },
                   [a](const Point& y, Point& g) { a->adjoint(y, g); }, Group::current().ranks}};
  if constexpr (ColumnOperator<A>) {
    any.matrix = {any.products, [a] { return detail::entries_in(*a); },
                  [a](Index i, Eigen::Ref<Point> out) { a->column(i, out); },
                  [a](const std::vector<Index>& chosen, Matrix<double>& copies) {
                    return detail::columns_of(*a, chosen, copies);
                  }};
  }
  if constexpr (std::same_as<A, OuterProducts<>>) any.outer_products = *a;
  return any;
}

AnyOperator matrix_operator(nb::handle matrix) {
  if (nb::isinstance<nb::tuple>(matrix)) {
    auto op = with_sparse(matrix, "operator", [](const auto& a) { return SparseOperator<>(a); });
    check_own_rows(op.rows(), "operator", [&] {
      op.for_each_entry([](Index i, Index j, double value) {
        if (!std::isfinite(value))
          detail::require_entry(value, detail::Sign::any, "operator", i, j);
      });
    });
    return erase_operator(std::move(op));
  }
  return erase_operator(with_matrix(matrix, [](const auto& a) {
    check_own_rows(a.rows(), "operator",
                   [&] { detail::require_entries(a, detail::Sign::any, "operator"); });
    return DenseOperator<>(a);
  }));
}

template <RealOrComplex Entry>
AnyOperator measurements(nb::handle vectors) {
  return erase_operator(
      with_matrix<Entry>(vectors, [](const auto& a) { return QuadraticMeasurements<Entry>(a); }));
}

}  // namespace

AnyOperator operator_of(const Keywords& part) {
  if (is(part, "MatrixOperator")) return matrix_operator(part["matrix"]);
  if (is(part, "WithOffset")) {
    AnyOperator any = operator_of(Keywords(part["op"]));
    const auto offset = part.get<Point>("offset");
    detail::require_size(offset.size(), any.products.rows(), "offset", "row of the operator");
    any.offset = any.offset.size() > 0 ? Point(any.offset + offset) : offset;
    return any;
  }
  if (is(part, "Convolution")) {
    return erase_operator(
        Convolution<>(Shape(part.get<std::vector<Index>>("shape")), part.get<Point>("kernel"),
                      Shape(part.get<std::vector<Index>>("kernel_shape")),
                      part.get<Boundary>("boundary"), part.get<ConvolutionMethod>("method")));
  }
  if (is(part, "OuterProducts")) {
    const Intercept intercept{part.get<bool>("intercept")};
    return erase_operator(
        with_matrix(part["points"], [&](const auto& a) { return OuterProducts<>(a, intercept); }));
  }
  if (is(part, "QuadraticMeasurements")) {
    return part.get<bool>("complex") ? measurements<std::complex<double>>(part["vectors"])
                                     : measurements<double>(part["vectors"]);
  }
  return {{part.get<Index>("rows"), part.get<Index>("cols"), vector_function(part["apply"]),
           vector_function(part["adjoint"]), Group::current().ranks}};
}

}  // namespace barrierfw::python
