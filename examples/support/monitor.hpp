#pragma once

#include <string>
#include <vector>

#include "barrierfw/core/options.hpp"

namespace support {

/// The programs' observer. It keeps the history, shows a progress line on a terminal during long
/// runs, and turns the first Ctrl-C into an orderly stop. SIGUSR1, which `mpirun` passes on to its
/// ranks, does the same.
class Monitor {
 public:
  /// The observer to pass on. It refers to this monitor. Only one rank `shows` the progress.
  barrierfw::Observer<> watch(bool keep_history, bool shows);
  /// Takes the progress line off the terminal.
  void clear_line();

  [[nodiscard]] std::string history_csv() const;
  [[nodiscard]] std::string plot_svg(const std::string& title) const;

 private:
  struct Entry {
    barrierfw::Index iteration;
    double seconds, objective, gap;
  };

  void show(const barrierfw::Progress<>& progress);

  std::vector<Entry> history_;
  double next_line_ = 0.5;
  bool line_shown_ = false;
};

}  // namespace support
