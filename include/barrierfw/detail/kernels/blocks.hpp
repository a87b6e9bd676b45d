#pragma once

#include <algorithm>
#include <array>
#include <exception>
#include <numeric>

#include "barrierfw/core/types.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace barrierfw::detail {

/// A run of consecutive rows, and which part of the work it belongs to.
struct Block {
  Index first;
  Index count;
  Index part;

  /// These rows of a vector, as an array.
  template <class V>
  auto of(V& vector) const {
    return vector.segment(first, count).array();
  }
};

/// A sweep over data rows, and the only place with threads.
///
/// The rows are cut into one consecutive part for each thread, and each part into cache-sized
/// blocks. Partial sums are added in the order of the parts, so the same input and thread count
/// give the same bits. Summing by blocks also keeps rounding from growing with the number of rows.
class Blocks {
 public:
  /// `work` is roughly the number of operations a row: small jobs are not worth waking a thread.
  explicit Blocks(Index rows, Index work = 4, Index size = 2048) : rows_(rows), size_(size) {
#ifdef _OPENMP
    const Index worthwhile = std::min((rows + size - 1) / size, rows * work / work_per_thread);
    parts_ = std::clamp<Index>(worthwhile, 1, std::min<Index>(omp_get_max_threads(), most_parts));
#else
    static_cast<void>(work);
#endif
  }

  [[nodiscard]] Index parts() const { return parts_; }

  /// If visits throw, the other parts run to their ends, and the first part's exception comes out.
  ///
  /// A program may have some units built with OpenMP and some without, and the linker then picks
  /// either version of each function here. So this one does all the parts even without threads.
  template <std::invocable<Block> Visit>
  void for_each(Visit visit) const {
    if (parts_ == 1) return run(0, visit);
    std::array<std::exception_ptr, most_parts> errors;
#ifdef _OPENMP
#pragma omp parallel for schedule(static) num_threads(static_cast<int>(parts_))
#endif
    for (Index part = 0; part < parts_; ++part) {
      try {
        run(part, visit);
      } catch (...) {
        at(errors, part) = std::current_exception();
      }
    }
    for (Index part = 0; part < parts_; ++part) {
      if (at(errors, part)) std::rethrow_exception(at(errors, part));
    }
  }

  /// Σ term(block), for a number or a small fixed-size array.
  template <class T, std::invocable<Block> Term>
  T sum(const T& zero, Term term) const {
    std::array<T, most_parts> partial;
    std::fill_n(partial.begin(), parts_, zero);
    for_each([&](Block block) { at(partial, block.part) += term(block); });
    for (Index part = 1; part < parts_; ++part) partial[0] += at(partial, part);
    return partial[0];
  }

  /// Sets `total` to what `add(block, sum)` accumulates. `partial` is scratch for the threads.
  template <Real Scalar, class Add>
  void sum_into(Vector<Scalar>& total, std::vector<Vector<Scalar>>& partial, Add add) const {
    total.setZero();
    if (std::ssize(partial) < parts_ - 1) partial.resize(static_cast<std::size_t>(parts_ - 1));
    for (Index part = 1; part < parts_; ++part) at(partial, part - 1).setZero(total.size());
    for_each(
        [&](Block block) { add(block, block.part == 0 ? total : at(partial, block.part - 1)); });
    for (Index part = 1; part < parts_; ++part) total += at(partial, part - 1);
  }

 private:
  static constexpr Index most_parts = 128;
  static constexpr Index work_per_thread = 50'000;

  /// The parts are equal to within a grain, which keeps their blocks aligned.
  [[nodiscard]] Index start_of(Index part) const {
    const Index grain = std::gcd(size_, Index{32});
    return std::min(rows_, (rows_ + grain - 1) / grain * part / parts_ * grain);
  }

  template <class Visit>
  void run(Index part, Visit& visit) const {
    const Index end = parts_ == 1 ? rows_ : start_of(part + 1);
    for (Index first = part == 0 ? 0 : start_of(part); first < end; first += size_) {
      visit(Block{first, std::min(size_, end - first), part});
    }
  }

  Index rows_, size_;
  Index parts_ = 1;
};

}  // namespace barrierfw::detail
