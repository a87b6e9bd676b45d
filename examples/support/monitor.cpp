#include "support/monitor.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <sstream>

#include "support/chart.hpp"

namespace support {
namespace {

volatile std::sig_atomic_t interrupted = 0;

extern "C" void note_interrupt(int signal) {
  interrupted = 1;
  std::signal(signal, SIG_DFL);  // A second Ctrl-C ends the program at once.
}

}  // namespace

barrierfw::Observer<> Monitor::watch(bool keep_history, bool shows) {
  std::signal(SIGINT, note_interrupt);
  std::signal(SIGUSR1, note_interrupt);
  return [this, keep_history,
          terminal = shows && isatty(STDERR_FILENO) == 1](const barrierfw::Progress<>& at) {
    // Of several solves, the last is the answer's.
    if (at.iteration == 0 && !at.interim) history_.clear();
    if (keep_history && !at.interim)
      history_.push_back({at.iteration, at.seconds, at.objective, at.gap});
    if (terminal && at.seconds >= next_line_) show(at);
    return interrupted == 0;
  };
}

void Monitor::show(const barrierfw::Progress<>& progress) {
  std::fprintf(stderr, "\riteration %td  %.1f s  objective %.10g  gap %.2e θ\033[K",
               progress.iteration, progress.seconds, progress.objective,
               progress.gap / progress.theta);
  next_line_ = progress.seconds + 0.1;
  line_shown_ = true;
}

void Monitor::clear_line() {
  if (std::exchange(line_shown_, false)) std::fputs("\r\033[K", stderr);
}

std::string Monitor::history_csv() const {
  std::ostringstream csv;
  csv.precision(17);
  csv << "iteration,seconds,objective,gap\n";
  for (const Entry& e : history_) {
    csv << e.iteration << ',' << e.seconds << ',' << e.objective << ',' << e.gap << '\n';
  }
  return csv.str();
}

std::string Monitor::plot_svg(const std::string& title) const {
  Series gap{"gap: the proven bound on the error"}, excess{"objective above its final value"};
  for (const Entry& e : history_) {
    gap.x.push_back(static_cast<double>(e.iteration));
    gap.y.push_back(e.gap);
    excess.y.push_back(e.objective - history_.back().objective);
  }
  excess.x = gap.x;
  return to_svg({title, {"iteration"}, {"error in the objective", true}, {gap, excess}});
}

}  // namespace support
