#include "support/answer.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <nlohmann/json.hpp>

#include "support/files/output.hpp"

namespace support {
namespace {

using Json = nlohmann::ordered_json;

struct ToJson {
  Json operator()(const Eigen::VectorXd& v) const {
    return std::vector<double>(v.begin(), v.end());
  }
  Json operator()(const Eigen::MatrixXd& m) const {
    Json rows;
    for (Eigen::Index i = 0; i < m.rows(); ++i) rows.push_back((*this)(Eigen::VectorXd(m.row(i))));
    return rows;
  }
  Json operator()(const auto& plain) const { return plain; }
};

/// Control characters would let a label drive the terminal.
std::string printable(std::string label) {
  std::ranges::replace_if(
      label, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return label;
}

std::size_t characters(const std::string& utf8) {
  return static_cast<std::size_t>(
      std::ranges::count_if(utf8, [](char c) { return (c & 0xC0) != 0x80; }));
}

const char* outcome(barrierfw::Status status) {
  using enum barrierfw::Status;
  return status == converged         ? "Converged"
         : status == iteration_limit ? "NOT converged: reached the iteration limit"
         : status == time_limit      ? "NOT converged: reached the time limit"
         : status == stopped         ? "NOT converged: interrupted"
                                     : "NOT converged: stalled at the level of rounding";
}

}  // namespace

Answer::Answer(const barrierfw::Certificate<>& result)
    : proof{result.status, result.objective,  result.gap,    result.rounding,
            result.theta,  result.iterations, result.seconds} {
  text.precision(7);
}

void Answer::set_x(Eigen::VectorXd x, std::vector<std::string> labels, std::string unit) {
  const files::Names header = labels.empty() ? files::Names{} : files::Names{std::move(unit)};
  write_x = [x = std::move(x), labels = std::move(labels), header](const std::string& path) {
    files::write_table(path, x, header, labels);
  };
}

void Answer::list(const Eigen::VectorXd& x, const std::vector<std::string>& labels,
                  const std::string& kind, const std::string& unit) {
  constexpr std::size_t most = 60;
  std::vector<Eigen::Index> shown;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (x[i] != 0) shown.push_back(i);
  }
  const std::size_t nonzero = shown.size();
  std::ranges::stable_sort(shown, std::greater{}, [&](Eigen::Index i) { return std::abs(x[i]); });
  shown.resize(std::min(nonzero, most));
  std::ranges::sort(shown);

  std::vector<std::vector<std::string>> lines{{kind, unit}};
  for (const Eigen::Index i : shown) {
    std::ostringstream amount;
    amount << std::setprecision(7) << x[i];
    lines.push_back({labels.empty() ? std::to_string(i + 1) : labels[static_cast<std::size_t>(i)],
                     amount.str()});
  }
  table(lines);
  if (nonzero > most)
    text << "  and " << nonzero - most << " more, none larger; --output writes all\n";
}

void Answer::table(const std::vector<std::vector<std::string>>& lines) {
  std::vector<std::size_t> widths(lines.front().size());
  for (const auto& line : lines) {
    for (std::size_t j = 0; j < line.size(); ++j)
      widths[j] = std::max(widths[j], characters(line[j]));
  }
  for (const auto& line : lines) {
    for (std::size_t j = 0; j < line.size(); ++j) {
      text << "  " << printable(line[j]);
      text << (j + 1 < line.size() ? std::string(widths[j] - characters(line[j]), ' ') : "\n");
    }
  }
}

void Answer::show(const std::string& heading, const Eigen::MatrixXd& values) {
  text << heading << '\n' << values.format(Eigen::IOFormat(9, 0, "  ", "\n", "  ")) << '\n';
}

std::string Answer::for_people() const {
  std::ostringstream out;
  out << text.str() << '\n'
      << outcome(proof.status) << " after " << proof.iterations
      << (proof.iterations == 1 ? " iteration, in " : " iterations, in ") << std::setprecision(2)
      << proof.seconds << " s.\n";
  if (std::isinf(proof.objective)) return out.str();
  out << "The objective, " << std::setprecision(13) << proof.objective
      << ", is proven to be within " << std::setprecision(2)
      << 1.05 * (proof.gap + proof.rounding)  // So that two digits never round it down.
      << " of the optimum.\n";
  return out.str();
}

std::string Answer::json(const std::vector<std::string>& warnings) const {
  Json object{{"status", to_string(proof.status)},
              {"objective", proof.objective},
              {"gap", proof.gap},
              {"rounding", proof.rounding},
              {"theta", proof.theta},
              {"iterations", proof.iterations},
              {"seconds", proof.seconds}};
  for (const auto& [name, value] : fields) object[name] = std::visit(ToJson{}, value);
  object["warnings"] = warnings;
  return object.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string percent_at_least(double fraction) {
  std::ostringstream out;
  out << std::setprecision(9) << std::min(std::floor(fraction * 1e8), 1e8 - 1) / 1e6 << '%';
  return out.str();
}

}  // namespace support
