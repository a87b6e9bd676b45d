#include "bindings.hpp"
#include "instances/imaging.hpp"
#include "names.hpp"
#include "parts/any_parts.hpp"

namespace barrierfw::python {

template <>
std::vector<std::string> names_of<Prior>() {
  return {"tv", "smooth", "curvature", "none"};
}

namespace {

template <class Model>
Model imaging_model(const Keywords& in) {
  Model model;
  in.read("prior", model.prior);
  in.read("lambda_", model.lambda);
  in.read("gamma", model.gamma);
  in.read("epsilon", model.epsilon);
  in.read("mask", model.mask);
  if (in["background"]) model.background = in.get<Matrix<double>>("background");
  if (in["shape"]) model.shape = Shape(in.get<std::vector<Index>>("shape"));
  return model;
}

template <class ImageResult>
nb::dict imaging_fields(ImageResult& result) {
  nb::dict out = fields_of(result);
  out["lambda_"] = result.lambda;
  out["gamma"] = result.gamma;
  out["epsilon"] = result.epsilon;
  out["max"] = result.max;
  out["missing"] = result.missing;
  out["clipped"] = result.clipped;
  return out;
}

}  // namespace

nb::object deblur(const Keywords& in) {
  auto model = imaging_model<DeblurModel<>>(in);
  in.read("max", model.max);
  in.read("boundary", model.boundary);
  in.read("gain", model.gain);
  in.read("offset", model.offset);
  in.read("floor", model.floor);
  in.read("mask_defects", model.mask_defects);
  in.read("normalize", model.normalize);
  model.kernel_shape = Shape(in.get<std::vector<Index>>("kernel_shape"));
  const auto kernel = in.get<Matrix<double>>("kernel");
  DeblurResult<> result = with_matrix(in["image"], [&](const auto& image) {
    return run(in, [&](Options<> options) {
      return poisson_deblur(image, kernel, model, std::move(options));
    });
  });
  nb::dict out = imaging_fields(result);
  out["discrepancy"] = result.discrepancy;
  out["prior"] = name_of(result.prior);
  out["floor"] = result.floor;
  out["boundary"] = name_of(result.boundary);
  out["kernel_sum"] = result.kernel_sum;
  out["normalized"] = result.normalized;
  out["defects"] = to_array(result.defects);
  out["clipped_taps"] = result.clipped_taps;
  return out;
}

nb::object pet(const Keywords& in) {
  const auto model = imaging_model<PetModel<>>(in);
  const auto counts = in.get<Vector<double>>("counts");
  const auto solve_for = [&](const auto& system) {
    return run(in, [&](Options<> options) {
      return pet_reconstruction(system, counts, model, std::move(options));
    });
  };
  const Keywords system(in["system"]);
  const nb::handle matrix = system["matrix"];
  PetResult<> result;
  if (matrix && nb::isinstance<nb::tuple>(matrix)) {
    result = with_sparse(matrix, "system", solve_for);
  } else {
    // The job is compiled for two kinds of operator, and cannot see the entries of this kind.
    const auto check = [](const auto& a) {
      check_own_rows(a.rows(), "system",
                     [&] { detail::checked_peaks(DenseOperator<>(a), "system"); });
    };
    if (matrix) with_matrix(matrix, check);
    const AnyOperator a = operator_of(system);
    if (a.offset.size() > 0) throw Error({"system"}, "give its offset as the background");
    result = solve_for(a.products);
  }
  nb::dict out = imaging_fields(result);
  out["sensitivity"] = to_array(std::move(result.sensitivity));
  return out;
}

}  // namespace barrierfw::python
