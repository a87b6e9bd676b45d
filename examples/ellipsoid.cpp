// The smallest ellipsoid around a table of points.

#include "instances/designs.hpp"
#include "support/files/output.hpp"
#include "support/program.hpp"
#include "support/scatter.hpp"

namespace {

/// The outline of the ellipsoid's shadow on its first two coordinates.
support::Series outline(const barrierfw::EllipsoidResult<>& ellipsoid) {
  const Eigen::MatrixXd shadow = ellipsoid.axes.topRows(2) * ellipsoid.semi_axes.asDiagonal();
  const Eigen::VectorXd first = shadow.row(0).normalized();
  const double shear = shadow.row(1).dot(first);
  const double rest = (shadow.row(1).transpose() - shear * first).norm();
  support::Series line{"ellipsoid"};
  for (int degrees = 0; degrees <= 360; degrees += 2) {
    const double angle = degrees * std::numbers::pi / 180;
    line.x.push_back(ellipsoid.center[0] + shadow.row(0).norm() * std::cos(angle));
    line.y.push_back(ellipsoid.center[1] + shear * std::cos(angle) + rest * std::sin(angle));
  }
  return line;
}

}  // namespace

int main(int argc, char** argv) {
  std::string points_file, picture_file;
  support::Program program("ellipsoid",
                           "Finds the ellipsoid of least volume around a set of points.");
  program.input("POINTS", points_file, "One point a row");
  program.option("--picture", picture_file, "Draw it over the first two columns to this .svg file");
  program.sample({"@cloud.csv"});
  program.allow_ranks();

  return program.run(argc, argv, [&] {
    if (!picture_file.empty()) program.reading.share = {};  // It shows all the points.
    if (!program.leads()) picture_file.clear();
    if (!picture_file.empty()) files::check_output_path(picture_file, {".svg"});
    program.reading.content = files::Content::points;
    const files::Table& points = program.table("points", points_file);
    const support::OwnRows own = program.own_rows(points, points.values().rows());
    barrierfw::Options<> options = program.options(points.row_labels);
    options.start = own.of(options.start, "start");

    auto ellipsoid = barrierfw::enclosing_ellipsoid(own.of(points.values()), options);

    own.join(ellipsoid.x, ellipsoid.support);
    support::Answer answer(ellipsoid);
    answer.text << "The ellipsoid contains all " << ellipsoid.x.size() << " points, and rests on "
                << ellipsoid.support.size() << ".\n";
    answer.show("Centre", ellipsoid.center.transpose());
    answer.show("Semi-axes", ellipsoid.semi_axes.transpose());
    answer.show("Their directions, one a column", ellipsoid.axes);
    answer.text << "Its log-volume is " << ellipsoid.log_volume << ", at most "
                << ellipsoid.log_volume_gap << " above the least possible.\n";
    answer.fields = {
        {"center", ellipsoid.center},         {"shape", ellipsoid.shape},
        {"semi_axes", ellipsoid.semi_axes},   {"axes", ellipsoid.axes},
        {"log_volume", ellipsoid.log_volume}, {"log_volume_gap", ellipsoid.log_volume_gap},
        {"support", ellipsoid.support}};
    answer.set_x(ellipsoid.x, points.row_labels, "weight");
    if (!picture_file.empty()) {
      support::Chart chart =
          support::weighted_scatter("Smallest enclosing ellipsoid", points, ellipsoid.x);
      if (ellipsoid.center.size() > 1) chart.series.push_back(outline(ellipsoid));
      files::write_text(picture_file, to_svg(chart));
    }
    return answer;
  });
}
