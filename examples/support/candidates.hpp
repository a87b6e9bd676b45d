#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "barrierfw/problems/design/regressors.hpp"
#include "support/factor_flags.hpp"
#include "support/program.hpp"

namespace support {

/// The candidate runs of the design program, from a file or from --factor: their settings for the
/// experimenter, and their regressors for the library.
class Candidates {
 public:
  using Index = Eigen::Index;
  using Factor = barrierfw::Factor;

  /// From a table. Without `terms`, its columns of numbers are the regressors themselves.
  Candidates(Program& program, const std::string& path, std::optional<barrierfw::Terms> terms) {
    program.reading.factors = true;
    program.reading.content = files::Content::points;
    table_ = &program.table("points", path);
    list_columns();
    if (!terms) {
      Words names;
      for (const files::Factor& text : table_->factors) names.push_back(text.name);
      if (names.empty()) return;
      const std::string advice = "; with --model linear, text is a categorical factor";
      if (table_->columns == 0) throw barrierfw::Error({"points"}, "it has no numbers" + advice);
      program.warn("the design ignores the text in " + listed(names) + advice);
      return;
    }
    settings_.values.resize(size(), std::ssize(factors()));
    for (Index j = 0; j < settings_.values.cols(); ++j) {
      for (Index i = 0; i < size(); ++i) settings_.values(i, j) = setting(i, j);
    }
    expand(program, *terms, "points");
  }

  /// From the grid of these factors.
  Candidates(Program& program, std::vector<Factor> factors, barrierfw::Terms terms) {
    try {
      settings_ = barrierfw::full_factorial(std::move(factors), terms);
    } catch (const barrierfw::Error& error) {
      throw barrierfw::Error({"factor"}, error.cause());
    }
    for (const Factor& factor : settings_.factors) program.note("factor " + describe(factor));
    expand(program, terms, "factor");
  }

  [[nodiscard]] Index size() const {
    if (table_ && table_->part) return static_cast<Index>(table_->part->all_rows);
    return table_ ? table_->values().rows() : settings_.values.rows();
  }
  [[nodiscard]] const std::vector<Factor>& factors() const { return settings_.factors; }
  /// The file that they came from, or null.
  [[nodiscard]] const files::Table* table() const { return table_; }
  /// The expanded model, or null if the table has the regressors.
  [[nodiscard]] const barrierfw::Regressors<>* model() const { return model_ ? &*model_ : nullptr; }
  /// The labels of x in files.
  [[nodiscard]] const Words& labels() const { return table_ ? table_->row_labels : no_labels_; }

  /// Candidate i's value of factor j, as in `Settings`.
  [[nodiscard]] double setting(Index i, Index j) const {
    if (!table_) return settings_.values(i, j);
    const Source& source = sources_[static_cast<std::size_t>(j)];
    if (table_->part)
      return fetched_(std::ranges::lower_bound(in_use_, i) - in_use_.begin(), source.column);
    if (!source.text) return table_->values()(i, source.column);
    return static_cast<double>(source.text->level_of_row[static_cast<std::size_t>(i)]);
  }

  /// Where each rank has read only its own rows, `setting` knows those that this has fetched.
  /// `used` are rows of the whole table, in rising order. It is collective.
  void fetch(const OwnRows& own, const std::vector<Index>& used) {
    if (!table_ || !table_->part) return;
    std::vector<Index> here;
    for (const Index i : used) {
      const Index row = i - table_->first_row();
      if (row >= 0 && row < table_->values().rows()) here.push_back(row);
    }
    fetched_ = own.stack(table_->values()(here, Eigen::seqN(0, table_->columns)));
    in_use_ = used;
  }

  /// The regressors, one candidate a row.
  [[nodiscard]] Eigen::Map<const files::RowMatrix> points() const {
    if (!model_) return table_->values();
    return {points_.data(), points_.rows(), points_.cols()};
  }

  /// Whether no numeric factor of a model goes beyond [−1, 1].
  [[nodiscard]] bool coded() const {
    for (Index j = 0; j < settings_.values.cols(); ++j) {
      const bool numeric = !factors()[static_cast<std::size_t>(j)].categorical();
      if (numeric && settings_.values.col(j).cwiseAbs().maxCoeff() > 1) return false;
    }
    return true;
  }

  /// The regressors of other runs, whose `values` are as in `Settings`.
  [[nodiscard]] Eigen::MatrixXd points_at(const Eigen::MatrixXd& values) const {
    if (model_) return model_->points_at(values);
    Eigen::MatrixXd points(values.rows(), table_->values().cols());
    for (Index j = 0; j < values.cols(); ++j) {
      const Source& source = sources_[static_cast<std::size_t>(j)];
      if (!source.text) points.col(source.column) = values.col(j);
    }
    return points;
  }

  /// The settings as a table, for a picture.
  [[nodiscard]] files::Table as_table() const {
    if (table_ && table_->columns > 0) return *table_;
    files::Table table;
    table.rows = static_cast<std::size_t>(size());
    table.columns = factors().size();
    for (const Factor& factor : factors()) table.column_names.push_back(factor.name);
    const auto cells = settings_.values.reshaped<Eigen::RowMajor>();
    table.cells.assign(cells.begin(), cells.end());
    return table;
  }

  /// The names of the model's terms, without the constant.
  [[nodiscard]] static Words names_of(const std::vector<barrierfw::Term>& terms) {
    Words names;
    for (const barrierfw::Term& term : terms) names.push_back(term.name);
    return names;
  }

 private:
  /// Where a factor is in the table: among its text, or among its numbers.
  struct Source {
    const files::Factor* text;
    Index column;
  };

  /// Lists the table's columns of both kinds, in the order of the file.
  void list_columns() {
    auto text = table_->factors.begin();
    const auto add = [&](const std::string& name, const Words& levels, Source source) {
      sources_.push_back(source);
      settings_.factors.push_back(
          {.name = name.empty() ? "x" + std::to_string(sources_.size()) : name, .labels = levels});
    };
    for (std::size_t j = 0; j <= table_->columns; ++j) {
      for (; text != table_->factors.end() && text->place == j; ++text) {
        add(text->name, text->levels, {&*text, -1});
      }
      if (j == table_->columns) break;
      add(table_->column_names.empty() ? "" : table_->column_names[j], {},
          {nullptr, static_cast<Index>(j)});
    }
  }

  /// `argument` is where an error in the settings is reported.
  void expand(Program& program, barrierfw::Terms terms, const std::string& argument) {
    try {
      model_ = barrierfw::expand_model(settings_, terms);
    } catch (const barrierfw::Error& error) {
      throw barrierfw::Error({argument}, error.cause());
    }
    points_ = std::exchange(model_->points, {});
    Words parts, names = names_of(model_->terms);
    for (const Index j : model_->parts)
      parts.push_back(factors()[static_cast<std::size_t>(j)].name);
    if (!parts.empty()) {
      program.note(listed(parts) +
                   " have the same sum in every run, so this is a mixture model, "
                   "without a constant");
    }
    if (!model_->left_out.empty()) {
      program.note("left out, because these candidates cannot tell them from the other terms: " +
                   listed(names_of(model_->left_out)));
    }
    if (model_->intercept) names.insert(names.begin(), "constant");
    program.register_input(
        "points", "the model has " + std::to_string(names.size()) + " terms: " + listed(names, 16),
        [columns = names_of(model_->terms)](Index /*row*/, Index column) {
          return column < 0 ? std::string("--model")
                            : "--model, term " + columns[static_cast<std::size_t>(column)];
        });
  }

  const files::Table* table_ = nullptr;
  std::vector<Source> sources_;
  barrierfw::Settings<> settings_;  ///< Its values are empty unless there is a model.
  std::optional<barrierfw::Regressors<>> model_;
  files::RowMatrix points_;  ///< The model's, stored by rows like a table's.
  Words no_labels_;
  std::vector<Index> in_use_;
  Eigen::MatrixXd fetched_;  ///< Their rows.
};

}  // namespace support
