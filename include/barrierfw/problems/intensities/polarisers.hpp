#pragma once

#include <cctype>
#include <string>
#include <string_view>
#include <vector>

#include "barrierfw/core/concepts.hpp"
#include "barrierfw/core/hermitian.hpp"
#include "barrierfw/detail/checks.hpp"

namespace barrierfw::detail {

/// X ↦ (aⱼᴴ X aⱼ)ⱼ, where each aⱼ is a Kronecker product of one polarisation a photon.
///
/// It computes all 6ᴺ measurements, one photon at a time, and picks those asked for. That takes
/// O(6ᴺ) operations where the vectors themselves would take O(24ᴺ).
template <Real S>
class Polarisers {
 public:
  using Scalar = S;
  using Entry = std::complex<S>;
  static constexpr Index most_photons = 6;

  explicit Polarisers(const std::vector<std::string>& settings) {
    if (settings.empty()) throw Error({"settings"}, "there are none");
    photons_ = std::ssize(settings[0]);
    if (photons_ < 1 || photons_ > most_photons) {
      throw Error({"settings", 0}, "a setting has one letter a photon, for 1 to " +
                                       std::to_string(most_photons) + " photons");
    }
    for (const std::string& setting : settings) outcomes_.push_back(outcome_of(setting));

    for (Index column = 0; column < order(); ++column) {
      for (Index row = 0; row < order(); ++row) places_.push_back(spread(row) + 2 * spread(column));
    }
    for (Index photon = 0; photon < photons_; ++photon) outcome_count_ *= 6;

    // Column k holds the conjugated entries 00, 10, 01 and 11 of the projector on letters[k].
    const Entry h{S{0.5}, 0}, i{0, S{0.5}}, one{1, 0}, zero{0, 0};
    projectors_ << one, zero, h, h, h, h,  //
        zero, zero, h, -h, -i, i,          //
        zero, zero, h, -h, i, -i,          //
        zero, one, h, h, h, h;
  }

  [[nodiscard]] Index photons() const { return photons_; }
  [[nodiscard]] Index order() const { return Index{1} << photons_; }
  [[nodiscard]] Index rows() const { return std::ssize(outcomes_); }
  [[nodiscard]] Index cols() const { return 2 * order() * order(); }

  void apply(const Vector<S>& x, Vector<S>& u) const {
    tensor_.resize(outcome_count_);
    const Entry* entry = as_matrix<Entry>(x, order()).data();
    for (const Index place : places_) tensor_[place] = *entry++;
    transform(projectors_, order() * order());
    for (Index j = 0; j < rows(); ++j) u[j] = tensor_[at(outcomes_, j)].real();
  }

  void adjoint(const Vector<S>& y, Vector<S>& g) const {
    tensor_.setZero(outcome_count_);
    for (Index j = 0; j < rows(); ++j) tensor_[at(outcomes_, j)] += y[j];
    transform(Table<6, 4>(projectors_.adjoint()), outcome_count_);
    Entry* entry = as_matrix<Entry>(g, order()).data();
    for (const Index place : places_) *entry++ = tensor_[place];
  }

 private:
  template <int From, int To>
  using Table = Eigen::Matrix<Entry, From, To, Eigen::RowMajor>;

  static constexpr std::string_view letters = "HVDARL";

  /// The next row's setting as a number in base 6.
  [[nodiscard]] Index outcome_of(const std::string& setting) const {
    if (std::ssize(setting) != photons_) {
      throw Error({"settings", rows()}, "it has " + std::to_string(setting.size()) +
                                            " letters, but the first setting has " +
                                            std::to_string(photons_));
    }
    Index outcome = 0;
    for (const char letter : setting) {
      const auto capital = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
      const std::size_t digit = letters.find(capital);
      if (digit == std::string_view::npos) {
        throw Error({"settings", rows()}, "each letter must be one of H, V, D, A, R and L");
      }
      outcome = 6 * outcome + static_cast<Index>(digit);
    }
    return outcome;
  }

  /// Reads binary digits in base 4, which gives each photon one digit for its row and its column.
  static Index spread(Index bits) { return bits == 0 ? 0 : bits % 2 + 4 * spread(bits / 2); }

  /// Applies `map` to each photon's digit of the tensor, which has `size` entries at first.
  template <int From, int To>
  void transform(const Table<From, To>& map, Index size) const {
    spare_.resize(outcome_count_);
    for (Index photon = 0; photon < photons_; ++photon, size = size / From * To) {
      // The slowest digit is replaced and becomes the fastest, so each photon gets its turn.
      const Index rest = size / From;
      for (Index k = 0; k < rest; ++k) {
        Eigen::Matrix<Entry, To, 1> sum = Eigen::Matrix<Entry, To, 1>::Zero();
        for (Index d = 0; d < From; ++d) sum += tensor_[k + d * rest] * map.row(d).transpose();
        spare_.template segment<To>(k * To) = sum;
      }
      tensor_.swap(spare_);
    }
  }

  Index photons_ = 0, outcome_count_ = 1;
  Indices outcomes_;  ///< Where each row's measurement lies among all 6ᴺ.
  Indices places_;    ///< Where each entry of X lies in the tensor.
  Table<4, 6> projectors_;
  mutable Vector<Entry> tensor_, spare_;
};

static_assert(LinearOperator<Polarisers<double>>);

}  // namespace barrierfw::detail
