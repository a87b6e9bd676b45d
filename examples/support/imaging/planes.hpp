#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "barrierfw/operators/convolution.hpp"
#include "support/image_files.hpp"
#include "support/imaging/model_flags.hpp"

// The files of `deblur` as the library takes them. A file lies row by row and the library reads
// column by column, so every matrix here is the transpose of its file, and none is copied.

namespace support {

/// Reads an image whose transpose the library knows as `argument`.
inline files::Image read_transposed(
    Program& program, const std::string& argument, const std::string& path, files::Layout layout,
    const std::shared_ptr<const Eigen::Index>& first_row = nullptr) {
  files::Image image = files::read_image(
      path, argument == "image" ? program.reading : program.side_reading(), layout);
  program.register_input(
      argument, image.summary,
      [where = image.locator(), first_row](Eigen::Index column, Eigen::Index row) {
        return where(row < 0 || first_row == nullptr ? row : *first_row + row, column);
      });
  return image;
}

/// A kernel with two or three axes.
struct KernelFile {
  Eigen::MatrixXd taps;
  barrierfw::Shape shape;
};

/// From a file, or from gaussian:SIGMA, gaussian:SY,SX or gaussian:SZ,SY,SX.
inline KernelFile read_kernel(Program& program, const std::string& source) {
  using barrierfw::Error;
  const std::string gaussian = "gaussian:";
  if (source.empty()) throw Error({"kernel"}, "it is required: a file, or gaussian:SIGMA");
  if (!source.starts_with(gaussian)) {
    const files::Image file = read_transposed(program, "kernel", source, files::Layout::volume);
    if (file.channels.size() > 1) throw Error({"kernel"}, "it must be grey, not colour");
    std::vector sizes{file.width(), file.height()};
    if (file.frames > 1) sizes.push_back(file.frames);
    return {file.channels[0].transpose(), barrierfw::Shape(sizes)};
  }
  std::vector<double> sigmas = numbers_in(source.substr(gaussian.size()));
  if (sigmas.empty() || sigmas.size() > 3 ||
      !std::ranges::all_of(sigmas, [](double sigma) { return sigma > 0; })) {
    throw Error({"kernel"},
                "SIGMA must be a positive number of pixels, as in gaussian:1.5, or one for each "
                "axis of a volume, as in gaussian:3,1.2,1.2");
  }
  if (sigmas.size() == 1) sigmas.push_back(sigmas[0]);
  Eigen::MatrixXd taps = Eigen::MatrixXd::Ones(1, 1);
  std::vector<Eigen::Index> sizes;
  std::ranges::reverse(sigmas);
  for (const double sigma : sigmas) {
    const Eigen::VectorXd profile = barrierfw::gaussian_profile(sigma);
    if (taps.size() * profile.size() > 100'000'000) throw Error({"kernel"}, "it is too wide");
    taps = Eigen::VectorXd(taps.reshaped()) * profile.transpose();
    sizes.push_back(profile.size());
  }
  return {taps, barrierfw::Shape(sizes)};
}

/// An image as separate problems: each channel of a volume, or each channel of each frame.
class Planes {
 public:
  Planes(Program& program, const std::string& path, bool is_volume)
      : program_(&program),
        layout_(is_volume ? files::Layout::volume : files::Layout::stack),
        image_(read_transposed(program, "image", path, layout_, first_row_)),
        count_(is_volume ? 1 : image_.frames) {
    if (is_volume && image_.frames == 1) {
      throw barrierfw::Error({"kernel"}, "it has three axes, but the image is a single frame");
    }
  }
  Planes(const Planes&) = delete;
  Planes& operator=(const Planes&) = delete;

  [[nodiscard]] const files::Image& image() const { return image_; }
  /// For each channel.
  [[nodiscard]] Eigen::Index count() const { return count_; }
  /// The rows of the file that one plane has.
  [[nodiscard]] Eigen::Index rows() const { return image_.channels[0].rows() / count_; }

  [[nodiscard]] barrierfw::Shape shape() const {
    if (layout_ == files::Layout::stack) return {image_.width(), image_.height()};
    return {image_.width(), image_.height(), image_.frames};
  }

  /// Makes errors name the pixels of this plane.
  void turn_to(Eigen::Index plane) { *first_row_ = plane * rows(); }

  /// Reads a file of the image's size, or nothing if `path` is empty. One channel may stand for
  /// all, and one plane of a stack too. A table has the channels one below the other.
  [[nodiscard]] std::vector<files::RowMatrix> read_alike(const std::string& argument,
                                                         const std::string& path) const {
    if (path.empty()) return {};
    std::vector<files::RowMatrix> channels =
        read_transposed(*program_, argument, path, layout_).channels;
    const Eigen::Index all = image_.channels[0].rows();
    if (channels.size() == 1 && image_.channels.size() > 1 &&
        channels[0].rows() == std::ssize(image_.channels) * all) {
      const files::RowMatrix table = std::move(channels[0]);
      channels.clear();
      for (Eigen::Index top = 0; top < table.rows(); top += all) {
        channels.emplace_back(table.middleRows(top, all));
      }
    }
    if ((channels.size() != 1 && channels.size() != image_.channels.size()) ||
        (channels[0].rows() != all && channels[0].rows() != rows()) ||
        channels[0].cols() != image_.width()) {
      throw barrierfw::Error({argument}, "it must have the image's size and number of channels");
    }
    return channels;
  }

  /// One plane of the image's channels, or of what `read_alike` gave.
  [[nodiscard]] Eigen::Map<const Eigen::MatrixXd> of(const std::vector<files::RowMatrix>& channels,
                                                     std::size_t channel,
                                                     Eigen::Index plane) const {
    const files::RowMatrix& all = channels[channel % channels.size()];
    return {all.row(plane * rows() % all.rows()).data(), all.cols(), rows()};
  }

 private:
  Program* program_;
  files::Layout layout_;
  /// Shared with the program, which may name a place after these planes are gone.
  std::shared_ptr<Eigen::Index> first_row_ = std::make_shared<Eigen::Index>(0);
  files::Image image_;
  Eigen::Index count_;
};

}  // namespace support
