// The image of emission tomography, from a system matrix and the bins' counts.

#include <memory>

#include "instances/imaging.hpp"
#include "support/files/sparse.hpp"
#include "support/image_files.hpp"
#include "support/imaging/model_flags.hpp"
#include "support/imaging/picture.hpp"

namespace {

using barrierfw::Error, barrierfw::Index, barrierfw::Shape;

/// The image of --shape HxW or DxHxW, whose voxels lie row by row. It has no axes without the flag.
Shape shape_of(std::string text, Index voxels) {
  if (text.empty()) return {};
  std::ranges::replace(text, 'X', 'x');
  std::vector<Index> sizes;
  double product = 1;
  std::istringstream words(text);
  for (std::string word; std::getline(words, word, 'x');) {
    const bool whole =
        word.size() < 10 && word.find_first_not_of("0123456789") == std::string::npos;
    sizes.insert(sizes.begin(), whole ? std::atol(word.c_str()) : 0);
    product *= static_cast<double>(sizes[0]);
  }
  if (sizes.size() < 2 || sizes.size() > 3 || product == 0 || text.back() == 'x') {
    throw Error({"shape"},
                "it must be a height and a width, such as 64x48, or 10x64x48 with a depth");
  }
  if (product != static_cast<double>(voxels)) {
    throw Error({"shape"}, text + " is " + support::text_of({product}) +
                               " voxels, but the system has " + std::to_string(voxels) +
                               " columns");
  }
  return Shape(sizes);
}

/// A number for each bin: a list, or a sinogram of two or three axes that is read row by row. Bins
/// that have names need a list, so that their order can be checked.
files::RowMatrix read_bins(support::Program& program, const std::string& argument,
                           const std::string& path, const support::Words& names) {
  const auto is_type = [&](const std::string& type) {
    return type != ".csv" && (path.ends_with(type) || path.ends_with(type + ".gz"));
  };
  if (std::ranges::any_of(support::image_types, is_type)) {
    files::Image image = files::read_image(path, program.side_reading(), files::Layout::volume);
    program.register_input(argument, image.summary,
                           [where = image.locator(), width = image.width()](Index bin, Index) {
                             return bin < 0 ? where(-1, -1) : where(bin / width, bin % width);
                           });
    if (image.channels.size() > 1) throw Error({argument}, "it must be grey, not colour");
    return std::move(image.channels[0]);
  }
  if (!names.empty()) return program.vector(argument, path, names);
  const auto table =
      std::make_shared<files::Table>(files::read_table(path, program.side_reading()));
  program.register_input(argument, table->summary, [table](Index bin, Index) {
    const Index width = table->values().cols();
    if (bin < 0 || width == 1) return table->where(bin, -1);
    return table->where(table->values().rows() > 1 ? bin / width : -1, bin % width);
  });
  for (const std::string& doubt : table->warnings) program.warn(doubt);
  return table->values();
}

/// The same for numbers that go with the counts. Two sinograms must be laid out alike.
Eigen::VectorXd read_alike(support::Program& program, const std::string& argument,
                           const std::string& path, const support::Words& names,
                           const files::RowMatrix& counts) {
  const files::RowMatrix values = read_bins(program, argument, path, names);
  if (std::min({values.rows(), values.cols(), counts.rows(), counts.cols()}) > 1 &&
      values.cols() != counts.cols()) {
    throw Error({argument}, "it has " + std::to_string(values.cols()) +
                                " columns, but the counts have " + std::to_string(counts.cols()));
  }
  return values.reshaped<Eigen::RowMajor>();
}

/// With a shape, --start is an image, as --output writes it.
barrierfw::Options<> options_for_image(support::Program& program, const Shape& shape) {
  barrierfw::Options<> options = program.options_without_start();
  if (program.start_path().empty()) return options;
  const files::Image start =
      files::read_image(program.start_path(), program.side_reading(),
                        shape.axes() > 2 ? files::Layout::volume : files::Layout::picture);
  program.register_input("start", start.summary, [source = start.source](Index voxel, Index) {
    return voxel < 0 ? source : source + ", voxel " + std::to_string(voxel + 1);
  });
  const files::RowMatrix& x = start.channels[0];
  const bool is_list = x.rows() == 1 || x.cols() == 1;
  if (start.channels.size() > 1 ||
      (!is_list && (x.size() != shape.pixels() || x.cols() != shape[0]))) {
    throw Error({"start"}, "it must be a grey image of the size that --shape gives");
  }
  options.start = Eigen::VectorXd::Map(x.data(), x.size());
  return options;
}

/// Adds the image to the answer. A volume is sketched and drawn from above.
void show_image(support::Program& program, support::Answer& answer, const Eigen::VectorXd& x,
                const Shape& shape, const std::string& picture_file) {
  const files::RowMatrix image = files::RowMatrix::Map(x.data(), x.size() / shape[0], shape[0]);
  const files::RowMatrix view = support::projection(image, shape[1]);
  answer.text << support::sketch(view) << "The brightest voxel has " << view.maxCoeff() << ".\n";
  answer.write_x = [&program, image, frames = shape[2]](const std::string& path) {
    support::write_image(program, path, {image}, 0, frames);
  };
  if (!picture_file.empty()) support::write_picture(picture_file, {view});
}

}  // namespace

int main(int argc, char** argv) {
  std::string system_file, counts_file, shape, picture_file;
  support::ModelFlags flags;
  barrierfw::PetModel<> model;
  support::Program program("pet",
                           "Reconstructs an image of emissions from the counts of a scanner.",
                           support::image_types);
  program.input("SYSTEM", system_file,
                "One bin a row, one voxel a column; a table or Matrix Market");
  program.input("COUNTS", counts_file, "A count for each bin: a list, or a sinogram row by row");
  program.option("--shape", shape,
                 "HxW or DxHxW: the voxels are an image of this size, row by row");
  flags.add_to(program, "none");
  program.option("--lambda", model.lambda, "The weight of the prior (chosen by held-out counts)");
  program.option("--picture", picture_file,
                 "Draw the image, scaled for the eye, to this .png file");
  program.sample({"@scanner.mtx", "@scanner_counts.csv", "--shape", "24x24"});
  program.allow_ranks();

  return program.run(argc, argv, [&] {
    if (!program.leads()) picture_file.clear();
    if (!picture_file.empty()) {
      if (shape.empty()) throw Error({"picture"}, "it needs --shape");
      files::check_output_path(picture_file, {".png"});
    }
    files::SparseTable system = files::read_sparse(system_file, program.reading);
    const support::OwnRows own = program.own_rows(system, system.matrix.rows());
    own.keep_in(system.matrix);
    program.register_input("system", system.summary,
                           [origin = files::Origin(system)](Index bin, Index voxel) {
                             return origin.where(bin, voxel);
                           });
    const support::Words& bins = system.row_labels;
    const files::RowMatrix counts = read_bins(program, "counts", counts_file, bins);
    const Index voxels = system.matrix.cols();
    model.prior = flags.prior().value_or(barrierfw::Prior::none);
    model.gamma = flags.gamma;
    model.epsilon = flags.epsilon;
    model.shape = shape_of(shape, voxels);
    model.background = flags.background_level().value_or(0);
    if (!flags.background_level())
      model.background =
          own.of(read_alike(program, "background", flags.background, bins, counts), "background");
    if (!flags.mask.empty())
      model.mask =
          own.of(read_alike(program, "mask", flags.mask, bins, counts), "mask").array() != 0;
    if (program.leads() && !program.output_path().empty())
      files::check_image_path(program.output_path(), model.shape[2], 1);

    const auto pet = barrierfw::pet_reconstruction(
        system.matrix, own.of(counts.reshaped<Eigen::RowMajor>(), "counts"), model,
        shape.empty() ? program.options(system.column_names)
                      : options_for_image(program, model.shape));

    support::note_repairs(program, pet.missing, pet.clipped, "bin");
    support::Answer answer(pet);
    answer.text << "The " << pet.theta << " counts come from " << pet.x.sum() << " emissions"
                << (flags.background.empty() ? "" : " and the background") << ", in "
                << (pet.x.array() > 0).count() << " of " << voxels << " voxels:\n";
    if (shape.empty()) {
      answer.list(pet.x, system.column_names, "voxel", "emissions");
      answer.set_x(pet.x, system.column_names, "emissions");
    } else {
      show_image(program, answer, pet.x, model.shape, picture_file);
    }
    const Index unseen = (pet.sensitivity.array() == 0).count();
    if (unseen > 0) {
      answer.text << "No bin sees " << unseen << " of the voxels, which "
                  << (pet.lambda > 0 ? "the prior fills in.\n" : "are left at 0.\n");
    }
    const bool chosen = model.prior != barrierfw::Prior::none && !model.lambda;
    const std::string choices = chosen ? "--lambda " + support::text_of({pet.lambda}) : "";
    if (chosen)
      answer.text << "Held-out counts chose lambda. To repeat that, add:  " << choices << '\n';
    if (!flags.prior()) {
      answer.text
          << "This is the most likely image, noise and all. For a clean one, add --prior smooth"
          << (shape.empty() ? " and --shape.\n" : ".\n");
    }
    answer.fields = {{"emissions", pet.x.sum()},
                     {"unseen_voxels", unseen},
                     {"prior", std::string(to_string(model.prior))},
                     {"lambda", pet.lambda},
                     {"gamma", pet.gamma},
                     {"epsilon", pet.epsilon},
                     {"flags", choices}};
    return answer;
  });
}
