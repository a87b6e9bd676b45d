#pragma once

#include "support/files/base/input.hpp"

namespace files {

/// Fails if the input is in a known format that holds no table, or one that is not read here. The
/// message names the format, and says how to convert it.
void refuse_foreign_format(const Input& input);

}  // namespace files
