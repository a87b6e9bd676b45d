#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "barrierfw/problems/imaging/deblur_model.hpp"
#include "support/imaging/planes.hpp"

namespace support {

/// The results of `deblur` for all the planes of an image, and what it says about them.
class Restoration {
 public:
  explicit Restoration(const Planes& planes)
      : planes_(&planes),
        results_(planes.image().channels.size() * static_cast<std::size_t>(planes.count())),
        x_(planes.image().channels.size()) {}

  /// The planes are separate problems, so their certificates add up.
  [[nodiscard]] const barrierfw::Certificate<>& total() const { return total_; }
  [[nodiscard]] std::vector<files::RowMatrix>& channels() { return x_; }

  /// It keeps the result without its vectors, and returns that.
  const barrierfw::DeblurResult<>& add(std::size_t channel, Eigen::Index plane,
                                       barrierfw::DeblurResult<> result) {
    if (total_.converged()) total_.status = result.status;
    total_.objective += result.objective;
    total_.gap += result.gap;
    total_.rounding += result.rounding;
    total_.theta += result.theta;
    total_.iterations += result.iterations;
    total_.seconds += result.seconds;
    ++done_;
    x_[channel].resize(planes_->count() * planes_->rows(), result.x.rows());
    x_[channel].middleRows(plane * planes_->rows(), planes_->rows()) = result.x.transpose();
    for (Eigen::Index& pixel : result.defects) pixel += plane * result.x.size();
    result.x = {};
    result.y = {};
    return results_[channel * per_channel() + static_cast<std::size_t>(plane)] = std::move(result);
  }

  /// The options for the next plane. It gets its share of the time that is left, and the observer
  /// sees its progress on top of what is done.
  [[nodiscard]] barrierfw::Options<> next_options(barrierfw::Options<> options) const {
    if (options.time_limit > 0) {
      options.time_limit = std::max(options.time_limit - total_.seconds, 0.0) /
                           static_cast<double>(results_.size() - done_);
    }
    options.observer = [this, watch = options.observer](barrierfw::Progress<> at) {
      at.seconds += total_.seconds;
      at.objective += total_.objective;
      at.gap += total_.gap;
      at.theta += total_.theta;
      return watch(at);
    };
    return options;
  }

  /// Says what was done to the input on the way to the counts.
  void note_repairs(const Program& program) const {
    const auto sum = [&](Eigen::Index barrierfw::DeblurResult<>::*field) {
      Eigen::Index count = 0;
      for (const auto& result : results_) count += result.*field;
      return count;
    };
    const barrierfw::DeblurResult<>& first = results_[0];
    if (first.clipped_taps > 0) {
      program.note(
          counted(first.clipped_taps, "entry of the kernel is", "entries of the kernel are") +
          " slightly negative, and clipped to 0");
    }
    if (first.normalized) {
      program.note("the kernel was normalised: its sum was " +
                   barrierfw::detail::show(first.kernel_sum));
    }
    support::note_repairs(program, sum(&barrierfw::DeblurResult<>::missing),
                          sum(&barrierfw::DeblurResult<>::clipped), "pixel");
    if (const std::vector<Eigen::Index> all = defects(); !all.empty()) {
      const Eigen::Index width = planes_->image().width();
      program.note(counted(std::ssize(all), "hot or dead pixel is", "hot or dead pixels are") +
                   " masked, the first at " +
                   planes_->image().where(all[0] / width, all[0] % width));
    }
  }

  /// `flags` repeat the choices that were made, if any were.
  [[nodiscard]] Answer answer(const std::string& flags) const {
    using Result = barrierfw::DeblurResult<>;
    Answer answer(total_);
    for (std::size_t c = 0; c < x_.size(); ++c) describe(answer.text, c);
    if (const auto masked = std::ssize(defects()); masked > 0) {
      answer.text << counted(masked, "hot or dead pixel was", "hot or dead pixels were")
                  << " masked.\n";
    }
    if (!flags.empty()) {
      answer.text << "Held-out counts made the choices. To repeat them, add:\n  " << flags << '\n';
    }
    answer.text << "--output writes the image, and --picture draws it beside the input.\n";
    const Result& last = results_.back();
    Eigen::Index masked = 0;
    for (const Result& result : results_) masked += result.missing + std::ssize(result.defects);
    answer.fields = {{"lambda", each(&Result::lambda)},
                     {"max", each(&Result::max)},
                     {"discrepancy", each(&Result::discrepancy)},
                     {"prior", std::string(to_string(last.prior))},
                     {"gamma", last.gamma},
                     {"epsilon", each(&Result::epsilon)},
                     {"floor", each(&Result::floor)},
                     {"boundary", name_of(last.boundary)},
                     {"masked_pixels", masked},
                     {"defects", defects()},
                     {"flags", flags}};
    return answer;
  }

  static std::string name_of(barrierfw::Boundary boundary) {
    return boundary == barrierfw::Boundary::reflect ? "reflect" : "periodic";
  }

 private:
  [[nodiscard]] std::size_t per_channel() const { return results_.size() / x_.size(); }

  /// Counted row by row through the frames, in any channel.
  [[nodiscard]] std::vector<Eigen::Index> defects() const {
    std::vector<Eigen::Index> all;
    for (const auto& result : results_)
      all.insert(all.end(), result.defects.begin(), result.defects.end());
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }

  /// A number for a single plane, and one for each plane otherwise.
  [[nodiscard]] Answer::Value each(double barrierfw::DeblurResult<>::*field) const {
    if (results_.size() == 1) return results_[0].*field;
    Eigen::VectorXd values(results_.size());
    std::ranges::transform(results_, values.begin(), field);
    return values;
  }

  void describe(std::ostream& text, std::size_t channel) const {
    const barrierfw::DeblurResult<>& middle = results_[channel * per_channel() + per_channel() / 2];
    text << (x_.size() > 1 ? "Channel " + std::to_string(channel + 1) : "Restored")
         << " with the prior " << to_string(middle.prior) << " and lambda = " << middle.lambda
         << "; pixels from " << x_[channel].minCoeff() << " to " << x_[channel].maxCoeff()
         << ".\n  The misfit is " << std::round(middle.discrepancy * 1000) / 1000
         << " times what Poisson noise explains.\n";
  }

  const Planes* planes_;
  std::vector<barrierfw::DeblurResult<>> results_;
  std::vector<files::RowMatrix> x_;
  barrierfw::Certificate<> total_{.status = barrierfw::Status::converged};
  std::size_t done_ = 0;
};

}  // namespace support
