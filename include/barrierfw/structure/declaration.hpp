#pragma once

#include <concepts>
#include <type_traits>

namespace barrierfw {

/// How a part says what structure it has. It names itself, and then any number of tags:
///
///     using Structure = Declares<Likelihood, tag::Separable>;
///
/// Each tag has a concept with its contract, and `testing` has a check of its laws. Nothing is
/// inferred from the names of members, so a part that declares nothing gets the general methods.
template <class Self, class... Tags>
struct Declares {
  /// The class that made the declaration.
  using Part = Self;
  /// Whether `Tag` is among the tags.
  template <class Tag>
  static constexpr bool has = (std::same_as<Tag, Tags> || ...);
};

/// The kinds of structure that a part can declare.
namespace tag {

/// `Tag` if the condition holds, and otherwise no tag. A wrapper passes structure on with it.
template <bool Condition, class Tag>
using If = std::conditional_t<Condition, Tag, void>;

}  // namespace tag

/// A part whose `Structure` has this tag.
template <class Part, class Tag>
concept Declaring = requires { requires Part::Structure::template has<Tag>; };

/// A part whose `Structure` was declared by a base class. It may have changed the mathematics, so
/// neither `solve` nor the certificate relies on the declaration until the part repeats it.
template <class Part>
concept InheritsStructure = requires { typename Part::Structure::Part; } &&
                            !std::same_as<typename Part::Structure::Part, Part>;

}  // namespace barrierfw
