#include "barrierfw/detail/kernels/blocks.hpp"

#include "support/catch.hpp"

using namespace barrierfw;

TEST_CASE("a sweep visits each row once, and gives its threads equal shares") {
  const Index rows = GENERATE(0, 1, 337, 673, 5000), size = GENERATE(4, 65, 256, 336);
  CAPTURE(rows, size);
  const detail::Blocks blocks(rows, 1'000'000, size);
  Eigen::VectorXi visits = Eigen::VectorXi::Zero(rows);
  Eigen::ArrayX<Index> shares = Eigen::ArrayX<Index>::Zero(blocks.parts());
  const Index misfits = blocks.sum(Index{0}, [&](detail::Block b) {
    b.of(visits) += 1;
    shares[b.part] += b.count;
    return static_cast<Index>(b.count < 1 || b.count > size);
  });
  CHECK(misfits == 0);
  CHECK((visits.array() == 1).all());
  CHECK(shares.maxCoeff() - shares.minCoeff() < 64);
}

TEST_CASE("an exception in any part of a sweep reaches the caller") {
  const Index culprit = GENERATE(0, 9999);
  const auto visit = [&](detail::Block b) {
    if (b.first <= culprit && culprit < b.first + b.count) throw std::bad_alloc();
  };
  CHECK_THROWS_AS(detail::Blocks(10'000, 1'000'000, 100).for_each(visit), std::bad_alloc);
}
