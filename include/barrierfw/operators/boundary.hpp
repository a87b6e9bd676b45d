#pragma once

namespace barrierfw {

/// What a convolution sees beyond the border of an image a b c d.
enum class Boundary {
  periodic,   ///< c d | a b c d | a b, as in the paper.
  reflect,    ///< b a | a b c d | d c, which spares a photograph the ringing from its far side.
  automatic,  ///< Periodic, except that `poisson_deblur` chooses the border when it chooses λ.
};

}  // namespace barrierfw
