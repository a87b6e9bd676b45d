#include "support/catch.hpp"
#include "support/files/image.hpp"
#include "support/files/output.hpp"
#include "support/harness.hpp"

// The imaging programs on the kinds of input that users bring, judged by the picture.

using namespace harness;

namespace {

files::RowMatrix pixels_of(const std::filesystem::path& path) {
  return files::read_image(path, {}, files::Layout::volume).channels.at(0);
}

/// A run of `deblur` in a folder of the test data, with the image that it wrote.
struct Deblurred {
  explicit Deblurred(const std::string& arguments, const std::string& type = ".npy",
                     const std::string& within = "reported")
      : folder(data_folder() / within),
        outcome(
            run("deblur " + arguments + " --json --output " + scratch.path("x" + type), folder)) {
    INFO(arguments << ": " << outcome.err);
    REQUIRE(outcome.status == 0);
    x = pixels_of(scratch.path("x" + type));
  }

  /// The PSNR against NAME_true.npy.
  [[nodiscard]] double decibels(const std::string& name) const {
    const files::RowMatrix truth = pixels_of(folder / (name + "_true.npy"));
    return 10 * std::log10(std::pow(truth.maxCoeff(), 2) / (x - truth).array().square().mean());
  }

  Scratch scratch;
  std::filesystem::path folder;
  Outcome outcome;
  files::RowMatrix x;
};

}  // namespace

TEST_CASE("light from outside the frame, a gain and defects do not spoil the picture", "[large]") {
  NEEDS_DATA();
  CHECK(Deblurred("border.tif --kernel gaussian:1.5").decibels("border") > 21.7 + 2);
  CHECK(Deblurred("gain.tif --kernel gaussian:1.5").decibels("gain") > 20.0 + 2);
  CHECK(Deblurred("gain.tif --kernel gaussian:1.5 --lambda 0.05").decibels("gain") ==
        Approx(30.1).margin(0.1));
  for (const auto& [name, defects] : {std::pair{"hotpixel", 1}, std::pair{"deadcolumn", 48}}) {
    const Deblurred found(name + std::string(".tif --kernel gaussian:1.5"));
    CHECK(found.decibels(name) > 22);
    CHECK(found.outcome.number("masked_pixels") == defects);
    CHECK(contains(found.outcome.err, "masked, the first at"));
  }
}

TEST_CASE("two close stars stay two, and keep their light", "[large]") {
  NEEDS_DATA();
  const Deblurred found("points.tif --kernel gaussian:2");
  CHECK(found.x.sum() == Approx(3000).epsilon(0.02));
  const Eigen::RowVectorXd across = found.x.middleRows(23, 3).colwise().sum();
  CHECK(across.segment(24, 2).minCoeff() <
        0.5 * std::min(across.segment(21, 3).maxCoeff(), across.segment(26, 3).maxCoeff()));
}

TEST_CASE("a kernel as it was measured does as well as a clean one", "[large]") {
  NEEDS_DATA();
  const double clean = Deblurred("blurred.tif --kernel gaussian:1.5").decibels("blurred");
  const Deblurred raw("blurred.tif --kernel raw_kernel.tif", ".tif");
  CHECK(raw.decibels("blurred") == Approx(clean).margin(0.3));
  CHECK(contains(raw.outcome.err, "the kernel was normalised"));
  CHECK(Deblurred("blurred.tif --kernel raw_kernel.tif " + raw.outcome.text("flags"), ".tif").x ==
        raw.x);
  const Deblurred noisy("blurred.tif --kernel noisy_kernel.tif");
  CHECK(noisy.decibels("blurred") == Approx(clean).margin(0.3));
  CHECK(contains(noisy.outcome.err, "32 entries of the kernel are slightly negative"));
  CHECK(contains(Deblurred("blurred.tif --kernel raw_kernel.tif --lambda 5000").outcome.err,
                 "warning: the kernel sums to 424088"));
}

TEST_CASE("FITS, NaN, negative and signed pixels and stacks are restored", "[large]") {
  NEEDS_DATA();
  CHECK(Deblurred("blurred.fits --kernel gaussian:1.5", ".fits").decibels("blurred") > 22.5);
  const Deblurred masked("masked.tif --kernel gaussian:1.5");
  CHECK(masked.decibels("blurred") > 22.5);
  CHECK(contains(masked.outcome.err, "NaN, and masked"));
  CHECK(
      contains(Deblurred("negative_pixels.tif --kernel gaussian:1.5").outcome.err, "clipped to 0"));
  const std::string given = " --kernel gaussian:1.5 --lambda 0.05";
  CHECK(Deblurred("imagej_signed.tif" + given).x == Deblurred("imagej_signed.npy" + given).x);

  const Deblurred stack("truncated_stack.tif --kernel gaussian:1.5", ".tif");
  const files::Image input =
      files::read_image(stack.folder / "truncated_stack.tif", {}, files::Layout::stack);
  REQUIRE((input.frames == 5 && stack.x.rows() == 5 * input.height()));
  for (Eigen::Index top = 0; top < stack.x.rows(); top += input.height()) {
    CHECK(stack.x.middleRows(top, input.height()).sum() ==
          Approx(input.channels[0].middleRows(top, input.height()).sum()).epsilon(0.02));
  }
}

TEST_CASE("every scene gains two decibels, and on average they beat the best of Richardson-Lucy",
          "[large]") {
  NEEDS_DATA();
  const files::Table scenes = files::read_table(data_folder() / "scenes/scenes.csv");
  double lead = 0;
  for (Eigen::Index k = 0; k < scenes.values().rows(); ++k) {
    const std::string name = scenes.row_labels.at(static_cast<std::size_t>(k));
    INFO(name);
    const Deblurred found(name + ".npy --kernel gaussian:" + std::to_string(scenes.values()(k, 0)),
                          ".npy", "scenes");
    CHECK(found.decibels(name) >= scenes.values()(k, 1) + 2);
    CHECK(found.x.sum() ==
          Approx(pixels_of(found.folder / (name + "_true.npy")).sum()).epsilon(0.02));
    lead += found.decibels(name) - scenes.values()(k, 2);
  }
  CHECK(lead > 0);
}

TEST_CASE("a scan with randoms has the known optimum, from a list or a sinogram") {
  NEEDS_DATA();
  const Scratch scratch;
  const std::filesystem::path folder = data_folder() / "reported";
  const files::RowMatrix counts = pixels_of(folder / "randoms_counts.csv");
  const files::RowMatrix sinogram = files::RowMatrix::Map(counts.data(), 4, counts.size() / 4);
  files::write_image(scratch.path("sinogram.npy"), {sinogram}, 0);
  files::write_image(scratch.path("sinogram.csv"), {sinogram}, 0);
  for (const std::string& file : {std::string("randoms_counts.csv"), scratch.path("sinogram.npy"),
                                  scratch.path("sinogram.csv")}) {
    const Outcome outcome =
        run("pet scan16.mtx " + file + " --background randoms_background.csv --json", folder);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK(outcome.number("emissions") == Approx(20078.8).margin(0.06));
    CHECK(outcome.number("objective") == Approx(-99074.243).margin(0.001));
  }
}

TEST_CASE("a volume's axes keep their order, through the kernel and through the shape") {
  const Scratch scratch;
  // Three frames of 2 x 4, and a kernel that moves the light one frame on and one column on.
  files::RowMatrix volume = files::RowMatrix::Zero(6, 4), shift = files::RowMatrix::Zero(3, 3);
  files::RowMatrix expected = volume;
  volume(5, 2) = expected(3, 1) = 50;
  shift(2, 2) = 1;
  files::write_image(scratch.path("volume.tif"), {volume}, 16, 3);
  files::write_image(scratch.path("shift.npy"), {shift}, 0, 3);
  REQUIRE(run("deblur volume.tif --kernel shift.npy --prior none --output x.tif", scratch.folder())
              .status == 0);
  CHECK(pixels_of(scratch.path("x.tif")) == expected);

  // gaussian:SZ,SY,SX blurs along the depth alone here, so each frame of a flat stack stays flat.
  files::write_image(scratch.path("flat.npy"), {volume.bottomRows(2).replicate(3, 1)}, 0, 3);
  REQUIRE(run("deblur flat.npy --kernel gaussian:1,0.01,0.01 --prior none --output x.npy",
              scratch.folder())
              .status == 0);
  CHECK((pixels_of(scratch.path("x.npy")) - pixels_of(scratch.path("flat.npy"))).norm() < 1e-3);

  files::write_table(scratch.path("system.npy"), Eigen::MatrixXd::Identity(24, 24));
  REQUIRE(run("pet system.npy volume.tif --shape 3x2x4 --output y.npy", scratch.folder()).status ==
          0);
  CHECK(files::read_image(scratch.path("y.npy"), {}, files::Layout::volume).frames == 3);
  CHECK((pixels_of(scratch.path("y.npy")) - volume).norm() < 1e-6);
  check_refused(run("deblur volume.tif --kernel gaussian:1 --output x.png", scratch.folder()),
                "x.png");
  check_refused(run("deblur system.npy --kernel gaussian:1,1,1", scratch.folder()),
                "a single frame");
}

TEST_CASE("a mask, a background, a gain and an offset come from the flags") {
  const Scratch scratch;
  scratch.write("image.csv", "120,130\n900,160\n");
  scratch.write("mask.csv", "0,0\n1,0\n");
  scratch.write("stray.csv", "1,2\n3,4\n");
  scratch.write("one.csv", "1\n");
  const std::string command =
      "deblur image.csv --kernel one.csv --prior none --gain 2 --offset 100";
  const Outcome outcome =
      run(command + " --mask mask.csv --background stray.csv --tol 1e-10 --json --output x.npy",
          scratch.folder());
  REQUIRE(outcome.status == 0);
  CHECK(outcome.number("theta") == 55);
  const files::RowMatrix x = pixels_of(scratch.path("x.npy"));
  CHECK(Eigen::Vector3d(x(0, 0) - 9, x(0, 1) - 13, x(1, 1) - 26).norm() < 1e-6);
  check_refused(run(command + " --mask one.csv", scratch.folder()),
                "one.csv: it must have the image's size");
  check_refused(run(command + " --background -1", scratch.folder()), "--background");
}

TEST_CASE("the printed flags repeat a run in colour, and PET's choice", "[large]") {
  const Scratch scratch;
  const files::RowMatrix grey =
      pixels_of(source_folder() / "examples/samples/blurred.png").block(20, 20, 32, 32);
  files::write_image(scratch.path("colour.npy"), {0 * grey, grey, grey.transpose() * 3}, 0);
  for (const std::string command :
       {"deblur colour.npy --kernel gaussian:1.5", "pet --prior smooth"}) {
    const Outcome first = run(command + " --json", scratch.folder());
    const Outcome again = run(command + " --json " + first.text("flags"), scratch.folder());
    INFO(first.out << again.err);
    REQUIRE((first.status == 0 && again.status == 0));
    CHECK(again.number("objective") == first.number("objective"));
    CHECK(again.text("flags").empty());
  }
  CHECK(contains(run("pet", scratch.folder()).out, "--prior smooth"));
}
