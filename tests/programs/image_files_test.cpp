// The shared data's images whose trouble lies in the reading.

#include "support/catch.hpp"
#include "support/files/image.hpp"
#include "support/harness.hpp"

TEST_CASE("reported images are read whole, and at their true values") {
  NEEDS_DATA();
  const auto read = [](const std::string& name) {
    return files::read_image(harness::data_folder() / name, {}, files::Layout::stack);
  };
  CHECK(read("reported/imagej_signed.tif").channels == read("reported/imagej_signed.npy").channels);
  CHECK(read("reported/blurred.fits").channels == read("reported/blurred.tif").channels);
  CHECK(read("reported/truncated_stack.tif").frames == 5);
  CHECK(read("images/nucleus_stack.tif").channels.at(0).middleRows(20L * 201, 201) ==
        read("images/nucleus.tif").channels.at(0));
}
