#include "support/program.hpp"

#include <algorithm>
#include <iostream>

#include "barrierfw/core/together.hpp"
#include "support/files/output.hpp"
#include "support/launch.hpp"

namespace support {

using barrierfw::Error;

namespace {

Words sorted(Words words) {
  std::ranges::sort(words);
  return words;
}

}  // namespace

Program::Program(const std::string& name, const std::string& description, Words output_types)
    : Flags(name, description), name_(name), output_types_(std::move(output_types)) {}

void Program::add_common_flags() {
  group("Solving");
  choice("--method", method_, {"fast", "adaptive", "exact", "mirror"},
         "fast (the default) uses a corrector; the others are the paper's plain methods");
  option("--tol", tolerance_, "Stop when gap <= tol * theta");
  option("--max-iterations", max_iterations_, "Stop after this many iterations (100000)");
  option("--time-limit", time_limit_, "Stop after this many seconds");
  option("--start", start_, "A file with the point to start from, as --output writes it");
  option("--threads", threads_, "How many threads to use (all)");

  group("Writing");
  std::string types;
  for (const std::string& type : output_types_) types += " " + type;
  option("--output", output_, "Write x to this file:" + types);
  option("--history", history_, "Write each iteration's objective and gap to this .csv file");
  option("--plot", plot_, "Draw the convergence to this .svg file");
  flag("--json", json_, "Print one JSON object instead of text");

  group("Reading tables, where a file leaves it open");
  option("--columns", reading.columns,
         "Read only these columns: names or positions, as in a,b,5-8");
  option("--drop", reading.drop, "Leave out these columns");
  choice("--header", reading.header, {"auto", "yes", "no"}, "Whether a row names the columns");
  choice("--labels", reading.labels, {"auto", "yes", "no"},
         "Whether the first column names the rows");
  choice("--decimal", reading.decimal, {"auto", "point", "comma"}, "The decimal mark");
  choice("--dates", reading.dates, {"auto", "dmy", "mdy", "ymd", "none"},
         "The order of day, month and year");
  option("--delimiter", reading.delimiter, "What separates the cells");
  option("--encoding", reading.encoding, "The text's encoding");
}

int Program::run(int argc, char** argv, const std::function<Answer()>& job) {
  add_common_flags();
  std::optional<Launch> launch;
  std::string complaint;
  try {
    ranks_ = launch.emplace().ranks();
    if (!leads()) {
      std::cout.setstate(std::ios::failbit);
      std::cerr.setstate(std::ios::failbit);
    }
    check_ranks(Words(argv + 1, argv + argc));
    if (const std::optional<int> status = parse(argc, argv)) return *status;
    return barrierfw::together(ranks_, [&] { return run_job(job, launch->by_mpirun()); });
  } catch (const Error& error) {
    complaint = explain(error);
  } catch (const std::bad_alloc&) {
    complaint = "there is not enough memory for this problem";
  }
  monitor_.clear_line();
  note("error: " + complaint);
  return 2;
}

int Program::run_job(const std::function<Answer()>& job, bool by_mpirun) {
  if (!allows_ranks_ && !ranks_.alone())
    throw Error("this program runs in one process; start it without --ranks or mpirun");
  if (threads_ && (*threads_ < 1 || *threads_ > 1024))
    throw Error({"threads"}, "it must be from 1 to 1024");
  if (threads_) barrierfw::detail::ThreadCount::set(static_cast<int>(*threads_));
  reading.share = OwnRows::share(ranks_);
  if (leads()) check_outputs();
  Answer answer = barrierfw::together(ranks_, job);
  if (by_mpirun) {
    answer.fields.emplace_back("ranks", Eigen::Index{ranks_.size()});
    answer.fields.emplace_back("messages", Eigen::Index{ranks_.traffic().messages});
    answer.fields.emplace_back("bytes", Eigen::Index{ranks_.traffic().bytes});
  }
  if (leads()) report(answer);
  return answer.proof.converged() ? 0 : 1;
}

/// Ranks that were given different files would quietly solve a blend of them.
void Program::check_ranks(const Words& arguments) const {
  if (ranks_.alone()) return;
  std::string line = name_;
  for (const std::string& word : arguments) line += '\n' + word;
  const auto hash = static_cast<Eigen::Index>(std::hash<std::string>{}(line) >> 16U);
  if (ranks_.min(hash) != ranks_.max(hash))
    throw Error("the ranks have different arguments; set BARRIERFW_ALONE=1 to run each on its own");
  if (std::ranges::count(arguments, "-") > 0)
    throw Error("standard input reaches only one rank; give a file");
}

void Program::warn(const std::string& text) {
  monitor_.clear_line();
  note("warning: " + text);
  warnings_.push_back(text);
}

void Program::check_outputs() const {
  if (!output_.empty()) files::check_output_path(output_, output_types_);
  if (!history_.empty()) files::check_output_path(history_, {".csv"});
  if (!plot_.empty()) files::check_output_path(plot_, {".svg"});
  if (!output_.empty() && output_ == history_)
    throw Error({"history"}, "--output names the same file");
}

/// The answer is printed first, so that a full disk cannot lose it.
void Program::report(const Answer& answer) {
  monitor_.clear_line();
  std::cout << (json_ ? answer.json(warnings_) : answer.for_people()) << std::flush;
  if (!output_.empty() && answer.write_x) answer.write_x(output_);
  if (!output_.empty() && !answer.write_x) note("there is no point to write to " + output_);
  if (!history_.empty()) files::write_text(history_, monitor_.history_csv());
  if (!plot_.empty())
    files::write_text(plot_, monitor_.plot_svg("Convergence of " + name_ + ", method " + method_));
  if (!std::cout) throw Error("the answer could not be written to standard output");
}

std::string Program::explain(const Error& error) const {
  const barrierfw::Place& place = error.place();
  if (const auto found = locators_.find(place.argument); found != locators_.end()) {
    return found->second(place.row, place.column) + ": " + error.cause();
  }
  std::string flag = place.argument == "tolerance" ? "--tol" : "--" + place.argument;
  std::ranges::replace(flag, '_', '-');
  return has_option(flag) ? flag + ": " + error.cause() : error.what();
}

void Program::register_input(const std::string& argument, const std::string& summary,
                             Locator locator) {
  if (!summary.empty()) note(summary);
  locators_[argument] = std::move(locator);
}

void Program::register_table(const std::string& argument, const files::Origin& table) {
  register_input(argument, table.summary, [&table](Eigen::Index row, Eigen::Index column) {
    return table.where(row, column);
  });
  for (const std::string& doubt : table.warnings) warn(doubt);
}

const files::Table& Program::table(const std::string& argument, const std::string& path) {
  register_table(argument, tables_.emplace_back(files::read_table(path, reading)));
  return tables_.back();
}

const files::Origin& Program::adopt(const std::string& argument, files::Origin origin) {
  register_table(argument, origins_.emplace_back(std::move(origin)));
  return origins_.back();
}

files::TableOptions Program::side_reading() const {
  return {.decimal = reading.decimal, .delimiter = reading.delimiter, .encoding = reading.encoding};
}

Eigen::VectorXd Program::vector(const std::string& argument, const std::string& path,
                                const Words& labels) {
  if (path.empty()) return {};
  const files::Table& read = tables_.emplace_back(files::read_table(path, side_reading()));
  const bool is_row = read.values().cols() > 1;
  if (is_row && read.values().rows() > 1) {
    throw Error(read.source + ": it must be one column or one row of numbers, but has " +
                std::to_string(read.values().cols()) + " columns");
  }
  register_input(argument, read.summary, [&read, is_row](Eigen::Index entry, Eigen::Index) {
    return is_row ? read.where(-1, entry) : read.where(entry, -1);
  });
  for (const std::string& doubt : read.warnings) warn(doubt);
  const Words& names = is_row ? read.column_names : read.row_labels;
  if (names.size() == labels.size() && names != labels && sorted(names) == sorted(labels)) {
    const auto first = std::ranges::mismatch(names, labels);
    throw Error({argument, first.in1 - names.begin()},
                "the entries are not in the order of the data, which has " + *first.in2 + " here");
  }
  return read.values().reshaped();
}

barrierfw::Options<> Program::options(const Words& labels) {
  const Eigen::VectorXd start = vector("start", start_, labels);
  barrierfw::Options<> all = options_without_start();
  all.start = start;
  return all;
}

barrierfw::Options<> Program::options_without_start() {
  using enum barrierfw::Method;
  barrierfw::Options<> all{.tolerance = tolerance_, .ranks = ranks_};
  all.max_iterations = max_iterations_.value_or(all.max_iterations);
  all.time_limit = time_limit_.value_or(all.time_limit);
  all.observer = monitor_.watch(!history_.empty() || !plot_.empty(), leads());
  all.method = method_ == "adaptive" ? adaptive
               : method_ == "exact"  ? exact
               : method_ == "mirror" ? mirror
                                     : fast;
  return all;
}

}  // namespace support
