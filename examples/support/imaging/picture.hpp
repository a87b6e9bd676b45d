#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "support/files/output.hpp"

// Pictures for the eye, as --picture draws them.

namespace support {

/// The brightest value along the depth of some frames that lie one below the other. NaN is dark.
inline files::RowMatrix projection(const Eigen::Ref<const files::RowMatrix>& frames,
                                   Eigen::Index height) {
  files::RowMatrix brightest = files::RowMatrix::Zero(height, frames.cols());
  for (Eigen::Index top = 0; top < frames.rows(); top += height) {
    const auto frame = frames.middleRows(top, height).array();
    brightest = (frame > brightest.array()).select(frame, brightest);
  }
  return brightest;
}

/// Writes an 8-bit picture. The brightest thousandth of the lit pixels is white, so that one hot
/// pixel or star does not leave the rest black. A small image is enlarged by repeating its pixels.
inline void write_picture(const std::string& path, std::vector<files::RowMatrix> channels) {
  std::vector<double> lit;
  for (const files::RowMatrix& channel : channels) {
    std::copy_if(channel.data(), channel.data() + channel.size(), std::back_inserter(lit),
                 [](double value) { return value > 0; });
  }
  if (lit.empty()) lit.push_back(1);
  const auto white = lit.end() - 1 - std::ssize(lit) / 1000;
  std::nth_element(lit.begin(), white, lit.end());
  for (files::RowMatrix& channel : channels) {
    const Eigen::Index zoom =
        std::max<Eigen::Index>(1, 600 / std::max(2 * channel.rows(), channel.cols()));
    files::RowMatrix large(zoom * channel.rows(), zoom * channel.cols());
    for (Eigen::Index i = 0; i < large.rows(); ++i) {
      for (Eigen::Index j = 0; j < large.cols(); ++j) large(i, j) = channel(i / zoom, j / zoom);
    }
    channel = (large / *white).cwiseMax(0.0).cwiseMin(1.0) * 255;
  }
  files::write_image(path, channels, 8);
}

/// The image in at most 32 lines of characters, each about twice as tall as it is wide.
inline std::string sketch(const files::RowMatrix& image) {
  using Eigen::Index;
  const std::string shades = " .:-=+*#%@";
  const Index cell = (std::max(image.rows(), image.cols()) + 31) / 32;
  Eigen::MatrixXd sums =
      Eigen::MatrixXd::Zero((image.rows() - 1) / cell + 1, (image.cols() - 1) / cell + 1);
  for (Index i = 0; i < image.rows(); ++i) {
    for (Index j = 0; j < image.cols(); ++j) sums(i / cell, j / cell) += image(i, j);
  }
  const double peak = sums.maxCoeff();
  std::string lines;
  for (Index i = 0; i < sums.rows(); ++i) {
    for (Index j = 0; j < sums.cols(); ++j) {
      lines.append(
          2, shades[peak > 0 ? static_cast<std::size_t>(std::lround(sums(i, j) / peak * 9)) : 0]);
    }
    lines.erase(lines.find_last_not_of(' ') + 1);
    lines += '\n';
  }
  return lines;
}

}  // namespace support
