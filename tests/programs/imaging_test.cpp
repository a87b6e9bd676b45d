#include "support/catch.hpp"
#include "support/files/image.hpp"
#include "support/files/output.hpp"
#include "support/harness.hpp"

using namespace harness;

TEST_CASE("deblurring comes nearer to the true image than its input", "[large]") {
  NEEDS_DATA();
  const Scratch scratch;
  const auto check = [&](const std::string& name, const std::string& type,
                         const std::string& flags) {
    const std::filesystem::path folder = data_folder() / "images";
    INFO(name);
    REQUIRE(
        run("deblur " + name + type + " " + flags + " --output " + scratch.path("x.npy"), folder)
            .status == 0);
    const auto pixels = [](const std::string& path) {
      return files::read_image(path).channels.at(0);
    };
    const files::RowMatrix truth = pixels(folder / (name + "_true.png"));
    const double gain = 20 * std::log10((pixels(folder / (name + type)) - truth).norm() /
                                        (pixels(scratch.path("x.npy")) - truth).norm());
    CHECK(gain > 0);  // In PSNR.
  };
  check("phantom", ".png", "--kernel gaussian5.csv --lambda 0.01 --max 255");
  check("camera", ".png", "--kernel motion7.csv --lambda 0.03 --max 255");
  check("hubble", ".tif", "--kernel gaussian5.csv --lambda 0.002 --max 65535");
}

TEST_CASE("colour goes channel by channel, and clipping is reported") {
  const Scratch scratch;
  const files::RowMatrix red{{10, 200}}, green{{0, 0}}, blue{{7, 3}};
  files::write_image(scratch.path("colour.png"), {red, green, blue}, 8);
  scratch.write("half.csv", "0.5\n");
  const Outcome outcome =
      run("deblur colour.png --kernel half.csv --lambda 0 --tol 1e-10 --output x.png",
          scratch.folder());
  REQUIRE(outcome.status == 0);
  CHECK(contains(outcome.err, "1 pixel was too bright"));
  const auto channels = files::read_image(scratch.path("x.png")).channels;
  CHECK(channels.at(0) == files::RowMatrix{{20, 255}});
  CHECK(channels.at(1) == green);
  CHECK(channels.at(2) == 2 * blue);
}

TEST_CASE("the imaging programs solve their samples, and draw them", "[large]") {
  const Scratch scratch;
  for (const std::string program : {"pet", "deblur"}) {
    const Outcome outcome = run(program + " --picture view.png", scratch.folder());
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK(files::read_image(scratch.path("view.png")).channels.at(0).maxCoeff() == 255);
  }
}

TEST_CASE("the imaging programs name what is wrong with a file") {
  const Scratch scratch;
  scratch.write("system.csv", "1,0\n0,0\n1,1\n");
  scratch.write("counts.csv", "1\n2\n3\n");
  scratch.write("negative.csv", "1,2\n3,-4\n");
  files::write_image(scratch.path("whole.png"), {files::RowMatrix::Ones(9, 9)}, 8);
  scratch.write("cut.png", scratch.read("whole.png").substr(0, 50));
  const auto check = [&](const std::string& command, const std::string& message) {
    check_refused(run(command, scratch.folder()), message);
  };
  check("pet system.csv counts.csv", "counts.csv, line 2: this bin has counts");
  check("pet negative.csv counts.csv", "counts.csv");
  check("pet system.csv counts.csv --shape 3x3", "the system has 2 columns");
  check("deblur negative.csv --kernel gaussian:1", "negative.csv, row 2, column 2");
  check("deblur whole.png --kernel negative.csv", "negative.csv, row 2, column 2");
  check("deblur whole.png --kernel gaussian:wide", "SIGMA");
  check("deblur cut.png --kernel gaussian:1", "cut.png");
}
