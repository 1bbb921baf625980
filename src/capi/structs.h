#pragma once

#include <cstddef>
#include <cstdint>

#include "capi/boundary.h"
#include "karst/geometry.h"
#include "karst/karst.h"

// Structs that can grow. The caller may have been built with a shorter one, or with a longer one.
// A member that is added must therefore mean at zero what its absence meant.

namespace karst::capi {

/// The size of a struct when it was first released. Specialise it for one that gains a member.
template <class T>
inline constexpr std::size_t kFirstSize = sizeof(T);
template <>
inline constexpr std::size_t kFirstSize<karst_shape> = offsetof(karst_shape, axis_scale);
template <>
inline constexpr std::size_t kFirstSize<karst_brush> = offsetof(karst_brush, has_hard_rim);
template <>
inline constexpr std::size_t kFirstSize<karst_terrain_options> =
    offsetof(karst_terrain_options, forgets_meshes);

void check_struct_size(std::uint32_t size, std::size_t first_size, const char* name);
void read_bytes(const void* from, std::span<std::byte> to, std::size_t first_size,
                const char* name);
void write_bytes(std::span<const std::byte> from, void* to, std::uint32_t size);

/// A copy of the caller's struct. Refuses one that sets what this release does not know.
template <class T>
T read_struct(const T* given, const char* name) {
    T result{};
    read_bytes(given, std::as_writable_bytes(std::span(&result, 1)), kFirstSize<T>, name);
    if constexpr (requires { result.reserved; }) {
        if (result.reserved != 0) throw InvalidCall(std::string(name) + ".reserved must be 0");
    }
    if constexpr (requires { result.padding; }) {
        if (result.padding != 0) throw InvalidCall(std::string(name) + ".padding must be 0");
    }
    return result;
}

/// Fills exactly `size` bytes, `struct_size` among them.
template <class T>
void write_struct(const T& value, T* output, std::uint32_t size, const char* name) {
    if (output == nullptr) refuse_null(name);
    check_struct_size(size, kFirstSize<T>, name);
    write_bytes(std::as_bytes(std::span(&value, 1)), output, size);
}

/// An array as elements of another type with the same layout.
template <class To, class From>
To* same_layout(From* first) {
    static_assert(sizeof(To) == sizeof(From) && alignof(To) == alignof(From));
    return reinterpret_cast<To*>(first);
}

inline Vec3 from_c(const karst_vec3& v) { return {v.x, v.y, v.z}; }
inline Box from_c(const karst_box& box) { return {from_c(box.min), from_c(box.max)}; }
inline karst_vec3 to_c(const Vec3& v) { return {v.x, v.y, v.z}; }
inline karst_box to_c(const Box& box) { return {to_c(box.min), to_c(box.max)}; }

}  // namespace karst::capi
