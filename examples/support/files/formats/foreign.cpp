#include "support/files/formats/foreign.hpp"

#include <array>

#include "support/files/base/messages.hpp"
#include "support/files/base/strings.hpp"

namespace files {
namespace {

struct Foreign {
  std::string_view mark;  // what the file starts with
  std::string_view name, remedy;
};

constexpr std::string_view save_as_csv = "save the table as .csv";

constexpr std::array foreign_formats{
    Foreign{"\xD0\xCF\x11\xE0", "an Excel workbook", save_as_csv},
    Foreign{"MATLAB 5.0 MAT-file", "a MATLAB file",
            "save the table with writematrix(A, 'table.csv')"},
    Foreign{"MATLAB 7.3 MAT-file", "a MATLAB file",
            "save the table with writematrix(A, 'table.csv')"},
    Foreign{"\x89HDF", "an HDF5 file", "read the array with h5py, and save it with numpy.save"},
    Foreign{"PAR1\x15", "a Parquet file",
            "convert it with pandas.read_parquet(FILE).to_csv('table.csv')"},
    Foreign{{"ARROW1\0", 7},
            "an Arrow file",
            "convert it with pandas.read_feather(FILE).to_csv('table.csv')"},
    Foreign{"RDX3\n", "an R workspace", "save the table with write.csv"},
    Foreign{{"LASF\0", 5},
            "a LAS point cloud",
            "convert it with numpy.save('points.npy', laspy.read(FILE).xyz)"},
    Foreign{
        "# .PCD", "a PCD point cloud",
        "save the points with numpy.save('points.npy', open3d.io.read_point_cloud(FILE).points)"},
    Foreign{"SIMPLE  =", "a FITS file", "a table is needed here"},
    Foreign{"\x89PNG", "a PNG image", "a table is needed here"},
    Foreign{"\xFF\xD8\xFF", "a JPEG image", "JPEG does not keep counts, so use PNG or TIFF"}};

/// A zip archive gives the name of its first member near its start.
Foreign archive_in(std::string_view bytes, const std::string& extension) {
  const auto mentions = [start = bytes.substr(0, 256)](std::string_view part) {
    return start.find(part) != std::string_view::npos;
  };
  if (extension == ".npz" || mentions(".npy")) {
    return {"", "a NumPy .npz archive",
            "save one array with numpy.save('table.npy', numpy.load(FILE)[NAME]), or a sparse "
            "matrix with scipy.io.mmwrite('table.mtx', scipy.sparse.load_npz(FILE))"};
  }
  if (extension == ".xlsx" || mentions(".xml")) return {"", "an Excel .xlsx workbook", save_as_csv};
  if (mentions("opendocument")) return {"", "an OpenDocument spreadsheet", save_as_csv};
  return {"", "a zip archive, such as .xlsx or .npz",
          "unpack it, or save the table as .csv or .npy"};
}

/// The next line that is neither empty nor a comment.
std::string_view take_statement(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && line.front() != '#') return line;
  }
  return {};
}

/// Vertices alone are a table whose rows are labelled v. With faces or normals they are not.
bool is_obj_mesh(std::string_view text) {
  std::size_t vertices = 0, others = 0;
  while (vertices < 2 || others == 0) {
    std::string_view line = take_statement(text);
    const std::string_view keyword = take_word(line);
    if (keyword == "v") {
      ++vertices;
    } else if (is_one_of(keyword, {"f", "vn", "vt", "l"})) {
      ++others;
    } else if (!is_one_of(keyword, {"o", "g", "s", "mtllib", "usemtl"})) {
      return false;
    }
  }
  return true;
}

/// The name of the mesh format, or nothing.
std::string_view mesh_in(std::string_view text, const std::string& extension) {
  consume(text, "\xEF\xBB\xBF");
  if (text.starts_with("# vtk DataFile")) return "a VTK";
  std::string_view start = text.substr(0, 4096);
  std::string_view first = take_statement(start), second = take_statement(start);
  const std::string_view word = take_word(first), next_word = take_word(second);
  if (word == "ply" && is_one_of(next_word, {"format", "comment"})) return "a PLY";
  if (extension == ".stl" || (word == "solid" && next_word == "facet")) return "an STL";
  // The counts of vertices, faces and edges follow the keyword, on its line or on the next.
  const bool counts_follow = first.empty() ? parse_count(next_word) && !second.empty()
                                           : parse_count(take_word(first)).has_value();
  if (is_one_of(word, {"OFF", "COFF", "NOFF", "CNOFF"}) && counts_follow) return "an OFF";
  return is_obj_mesh(text) ? "an OBJ" : "";
}

}  // namespace

void refuse_foreign_format(const Input& input) {
  const auto refuse = [&](const Foreign& format) {
    fail(input.name(), "is " + std::string(format.name) + "; " + std::string(format.remedy));
  };
  const std::string_view bytes = input.bytes();
  const std::string extension = input.extension();
  if (bytes.starts_with("PK\3\4")) refuse(archive_in(bytes, extension));
  for (const Foreign& format : foreign_formats) {
    if (bytes.starts_with(format.mark)) refuse(format);
  }
  if (const std::string_view mesh = mesh_in(bytes, extension); !mesh.empty()) {
    refuse(
        {"", std::string(mesh) + " mesh, not a table",
         "in Python, save its vertices with numpy.save('points.npy', meshio.read(FILE).points)"});
  }
}

}  // namespace files
