#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <utility>

#include "barrierfw/core/together.hpp"
#include "keywords.hpp"

// Calls on the ranks of an mpi4py communicator. The messages go through mpi4py, so the module is
// not linked to MPI, and works with whichever one the user has.

namespace barrierfw::python {

/// It works on a duplicate of the communicator, and calls mpi4py's compiled methods directly.
/// Python code in between could raise `KeyboardInterrupt` in the middle of an exchange.
class Mpi4pyTransport final : public Transport {
 public:
  /// `mpi` is the module `mpi4py.MPI`, and is borrowed. Making and destroying this need the GIL.
  Mpi4pyTransport(nb::handle communicator, nb::handle mpi)
      : communicator_(communicator.attr("Dup")()),
        mpi_(mpi),
        rank_(nb::cast<int>(communicator.attr("rank"))),
        size_(nb::cast<int>(communicator.attr("size"))) {}
  ~Mpi4pyTransport() override {
    const nb::error_scope pending;
    const nb::object freed = nb::steal(PyObject_CallMethod(communicator_.ptr(), "Free", nullptr));
    if (!freed) PyErr_WriteUnraisable(communicator_.ptr());
  }
  Mpi4pyTransport(const Mpi4pyTransport&) = delete;
  Mpi4pyTransport& operator=(const Mpi4pyTransport&) = delete;

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void gather(std::span<const std::byte> own, std::span<std::byte> all) override {
    const nb::gil_scoped_acquire gil;
    communicator_.attr("Allgather")(view(own, PyBUF_READ), view(all));
  }

  void reduce(std::span<std::byte> values, Number type) override {
    const nb::gil_scoped_acquire gil;
    const char* name = type == Number::float32   ? "FLOAT"
                       : type == Number::float64 ? "DOUBLE"
                                                 : "LONG_DOUBLE";
    const nb::object numbers = nb::make_tuple(view(values), mpi_.attr(name));
    if (rank_ == 0) {
      communicator_.attr("Reduce")(mpi_.attr("IN_PLACE"), numbers);
    } else {
      communicator_.attr("Reduce")(numbers, nb::none());
    }
  }

  void broadcast(std::span<std::byte> values, int root) override {
    const nb::gil_scoped_acquire gil;
    communicator_.attr("Bcast")(view(values), root);
  }

 private:
  static nb::object view(std::span<const std::byte> bytes, int access = PyBUF_WRITE) {
    auto* data = const_cast<char*>(reinterpret_cast<const char*>(bytes.data()));
    return nb::steal(PyMemoryView_FromMemory(data, std::ssize(bytes), access));
  }

  nb::object communicator_;
  nb::handle mpi_;
  int rank_, size_;
};

/// The state of the `together` that this thread is in, if it is in one.
struct Group {
  Ranks ranks;
  /// The news of another rank's failure, while it passes up through Python's frames.
  std::exception_ptr abandoned;

  static Group& current() {
    thread_local Group group;
    return group;
  }
};

/// Makes a group the current one, for as long as it lives.
class InGroup {
 public:
  explicit InGroup(Group group) : before_(std::exchange(Group::current(), std::move(group))) {}
  ~InGroup() { Group::current() = std::move(before_); }
  InGroup(const InGroup&) = delete;
  InGroup& operator=(const InGroup&) = delete;

 private:
  Group before_;
};

/// Runs a check of this rank's rows of an argument, whose errors count the rows of all ranks.
inline void check_own_rows(Index rows, const char* argument, const std::function<void()>& check) {
  detail::together_on(Group::current().ranks, {rows, {argument}}, check);
}

/// Runs `work` on the ranks of `communicator`. It returns None, or the text of its failure, which
/// all ranks then raise as the cause of a refusal.
inline nb::object run_together(const Keywords& in) {
  const Ranks ranks(std::make_unique<Mpi4pyTransport>(in["communicator"], in["mpi"]));
  const InGroup member({ranks, {}});
  together(ranks, [&] {
    const nb::object failure = in["work"]();
    if (Group::current().abandoned) std::rethrow_exception(Group::current().abandoned);
    if (!failure.is_none()) throw Error(nb::cast<std::string>(failure));
  });
  return nb::none();
}

}  // namespace barrierfw::python
