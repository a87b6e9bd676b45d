#pragma once

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "arrays.hpp"

namespace barrierfw::python {

/// The names of an enumeration's values, in their order. Each binding gives those that it needs.
template <class Enum>
std::vector<std::string> names_of();

/// The name of a value.
template <class Enum>
std::string name_of(Enum value) {
  return names_of<Enum>().at(static_cast<std::size_t>(value));
}

/// The arguments of a call, by name. One that is absent or `None` leaves the C++ default in force.
class Keywords {
 public:
  explicit Keywords(nb::handle dictionary) : dictionary_(dictionary) {}

  /// A borrowed reference, which is invalid if the argument was not given.
  nb::handle operator[](const char* name) const {
    PyObject* found = PyDict_GetItemString(dictionary_.ptr(), name);
    return found == Py_None ? nullptr : found;
  }

  /// Sets `target` if the argument was given.
  template <class T>
  void read(const char* name, T& target) const {
    if (const nb::handle value = (*this)[name]) convert(value, name, target);
  }

  /// An argument that has no default.
  template <class T>
  [[nodiscard]] T get(const char* name) const {
    if (!(*this)[name]) throw Error({name}, "it must be given");
    T value{};
    read(name, value);
    return value;
  }

 private:
  [[noreturn]] static void refuse(nb::handle value, const char* name, const std::string& wanted) {
    throw Error({name}, "it must be " + wanted + ", not " + nb::repr(value).c_str());
  }

  static void convert(nb::handle value, const char* name, double& target) {
    if (!nb::try_cast(value, target)) refuse(value, name, "a number");
  }

  /// A float that is whole will do, so that a million can be written 1e6.
  static void convert(nb::handle value, const char* name, Index& target) {
    double number = 0;
    if (PyLong_Check(value.ptr()) && nb::try_cast(value, target)) return;
    if (!nb::try_cast(value, number) || number != std::floor(number) || std::abs(number) > 9e18)
      refuse(value, name, "a whole number");
    target = static_cast<Index>(number);
  }

  static void convert(nb::handle value, const char* name, bool& target) {
    double number = 0;
    if (!nb::try_cast(value, number) || (number != 0 && number != 1))
      refuse(value, name, "True or False");
    target = number == 1;
  }

  static void convert(nb::handle value, const char* /*name*/, std::string& target) {
    target = nb::cast<std::string>(value);
  }

  static void convert(nb::handle value, const char* /*name*/, Vector<double>& target) {
    target = borrow_vector(value);
  }

  template <class Entry>
  static void convert(nb::handle value, const char* /*name*/, Matrix<Entry>& target) {
    target = copy_matrix<Entry>(value);
  }

  template <class Enum>
    requires std::is_enum_v<Enum>
  static void convert(nb::handle value, const char* name, Enum& target) {
    const std::vector<std::string> names = names_of<Enum>();
    std::string given, list;
    const bool is_text = nb::try_cast(value, given);
    for (std::size_t k = 0; k < names.size(); ++k) {
      target = static_cast<Enum>(k);
      if (is_text && given == names[k]) return;
      list += (k == 0 ? "'" : k + 1 < names.size() ? ", '" : " or '") + names[k] + "'";
    }
    refuse(value, name, list);
  }

  template <class T>
  static void convert(nb::handle value, const char* name, std::optional<T>& target) {
    convert(value, name, target.emplace());
  }

  template <class T>
  static void convert(nb::handle value, const char* name, std::vector<T>& target) {
    if (!nb::isinstance<nb::list>(value)) refuse(value, name, "a list");
    for (const nb::handle item : value) convert(item, name, target.emplace_back());
  }

  nb::handle dictionary_;
};

}  // namespace barrierfw::python
