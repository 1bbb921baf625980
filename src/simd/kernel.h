#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <string>

namespace karst {

class GlslWriter;

/// Points or boxes evaluated in one go. The arrays of a batch stay in the first-level cache.
inline constexpr std::size_t kBatchSize = 256;

/// One array of a batch. Vector code may read and write it up to the next multiple of
/// `kWidestVector` past the count; whoever fills it puts valid values there too.
template <class T>
struct alignas(64) Lanes : std::array<T, kBatchSize> {};

inline constexpr std::size_t kWidestVector = 16;

[[nodiscard]] constexpr std::size_t padded(std::size_t count) {
    return (count + kWidestVector - 1) / kWidestVector * kWidestVector;
}

/// Arguments and results for `count` points; `count` is a multiple of `kWidestVector` and at most
/// `kBatchSize`. Arrays are 64-byte aligned, and results never overlap arguments.
template <class T>
struct PointBatch {
    std::size_t count;
    std::array<const T*, 4> in;
    std::array<T*, 3> out;
};

/// The same for boxes: each argument and result is a range.
template <class T>
struct BoxBatch {
    std::size_t count;
    std::array<const T*, 4> in_low;
    std::array<const T*, 4> in_high;
    std::array<T*, 3> out_low;
    std::array<T*, 3> out_high;
};

/// A function with settings or data of its own that a tape calls: noise, a curve, an image.
///
/// Arguments are finite, but may be as large as the type allows. Results must be finite, must not
/// depend on the sign of a zero, on the other lanes or on the SIMD target, and `bound` must hold
/// every result that `evaluate` gives in the box. Kernels are immutable and never allocate.
class Kernel {
public:
    virtual ~Kernel() = default;

    virtual void evaluate(const PointBatch<float>& batch) const = 0;
    virtual void evaluate(const PointBatch<double>& batch) const = 0;
    virtual void bound(const BoxBatch<float>& batch) const = 0;
    virtual void bound(const BoxBatch<double>& batch) const = 0;

    /// Statements that define the result, `value`, from the arguments, `p`; each of the two is a
    /// `float` or a vector. They may call what shaders/field defines. The `float` `spacing` is 0
    /// unless this kernel has cheaper forms. Throws `Error` if it cannot run on a GPU.
    [[nodiscard]] virtual std::string glsl(GlslWriter& out) const = 0;

    /// Rough time for one point, where an addition on the tape is 1 and an octave of noise 20.
    [[nodiscard]] virtual int cost() const = 0;

    /// A cheaper form, owned by this kernel, without the detail that samples so far apart miss.
    [[nodiscard]] virtual const Kernel* for_spacing(double /*spacing*/) const { return this; }
};

using KernelPtr = std::shared_ptr<const Kernel>;

/// Implements `Kernel` through `Derived`'s templates `evaluate_as<T>` and `bound_as<T>`.
template <class Derived>
class TypedKernel : public Kernel {
public:
    void evaluate(const PointBatch<float>& batch) const final { self().evaluate_as(batch); }
    void evaluate(const PointBatch<double>& batch) const final { self().evaluate_as(batch); }
    void bound(const BoxBatch<float>& batch) const final { self().bound_as(batch); }
    void bound(const BoxBatch<double>& batch) const final { self().bound_as(batch); }

private:
    friend Derived;
    TypedKernel() = default;
    [[nodiscard]] const Derived& self() const { return static_cast<const Derived&>(*this); }
};

}  // namespace karst
