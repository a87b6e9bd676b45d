#pragma once

#include <functional>
#include <list>
#include <map>
#include <optional>
#include <string>

#include "barrierfw/core/error.hpp"
#include "barrierfw/core/options.hpp"
#include "support/answer.hpp"
#include "support/files/table.hpp"
#include "support/flags.hpp"
#include "support/monitor.hpp"
#include "support/own_rows.hpp"

namespace support {

/// All that the programs share: the common flags, reading, reporting and the exit status.
class Program : public Flags {
 public:
  /// Names a row and a column of some argument in the user's terms; -1 leaves a part out.
  using Locator = std::function<std::string(Eigen::Index row, Eigen::Index column)>;

  /// `output_types` are the extensions that --output accepts.
  Program(const std::string& name, const std::string& description,
          Words output_types = {".csv", ".npy"});

  /// Parses the command line, runs `job`, and reports its answer. Returns the exit status.
  int run(int argc, char** argv, const std::function<Answer()>& job);

  /// Says that the job can run on several ranks, each with its `own_rows`. Call it before `run`.
  void allow_ranks() { allows_ranks_ = true; }
  [[nodiscard]] const barrierfw::Ranks& ranks() const { return ranks_; }
  /// Whether this is the process that prints and writes.
  [[nodiscard]] bool leads() const { return ranks_.rank() == 0; }
  /// This rank's part of a table that has `rows` in memory.
  [[nodiscard]] OwnRows own_rows(const files::Origin& table, Eigen::Index rows) const {
    return {ranks_, table, rows};
  }

  /// Reads a table that the library knows as `argument`, so that its errors name the file's lines.
  const files::Table& table(const std::string& argument, const std::string& path);
  /// The same for one row or column of numbers, or nothing if `path` is empty. A file that names
  /// its entries by `labels`, but in another order, is refused.
  Eigen::VectorXd vector(const std::string& argument, const std::string& path,
                         const Words& labels = {});
  /// Does what `table` does for one that the caller has read, and keeps its names.
  const files::Origin& adopt(const std::string& argument, files::Origin origin);
  /// For input read in some other way: says what was read, and how to name places in it.
  void register_input(const std::string& argument, const std::string& summary, Locator locator);

  /// The common flags as the library takes them. --start is read as a vector with these labels.
  barrierfw::Options<> options(const Words& labels = {});
  /// The same without the start, for a program whose x is not a vector: see `start_path`.
  barrierfw::Options<> options_without_start();
  [[nodiscard]] const std::string& start_path() const { return start_; }

  /// --output, for a program that can tell before it solves that the format will not do.
  [[nodiscard]] const std::string& output_path() const { return output_; }

  using Flags::note;
  /// Says on standard error that the answer may not be what the user meant. The JSON repeats it.
  void warn(const std::string& text);

  /// How to read the main table. Among ranks, its `share` is this rank's.
  files::TableOptions reading;
  /// How to read any other. Flags such as --header and --drop would make it lose numbers.
  [[nodiscard]] files::TableOptions side_reading() const;

 private:
  void add_common_flags();
  int run_job(const std::function<Answer()>& job, bool by_mpirun);
  void check_ranks(const Words& arguments) const;
  void check_outputs() const;
  void register_table(const std::string& argument, const files::Origin& table);
  void report(const Answer& answer);
  [[nodiscard]] std::string explain(const barrierfw::Error& error) const;

  std::string name_;
  Words output_types_, warnings_;
  std::string method_ = "fast", start_, output_, history_, plot_;
  std::optional<double> tolerance_, time_limit_;
  std::optional<std::ptrdiff_t> max_iterations_, threads_;
  bool json_ = false, allows_ranks_ = false;
  barrierfw::Ranks ranks_;
  std::list<files::Table> tables_;
  std::list<files::Origin> origins_;
  std::map<std::string, Locator> locators_;
  Monitor monitor_;
};

}  // namespace support
