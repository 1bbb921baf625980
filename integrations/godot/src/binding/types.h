#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>

// Godot's plain types, laid out as in its official, single-precision builds.

namespace gd {

struct Vector2 {
    float x = 0, y = 0;
};

struct Vector3 {
    float x = 0, y = 0, z = 0;
    friend bool operator==(const Vector3&, const Vector3&) = default;
};

struct Vector3i {
    std::int32_t x = 0, y = 0, z = 0;
};

struct Vector4 {
    float x = 0, y = 0, z = 0, w = 0;
};

struct Color {
    float r = 0, g = 0, b = 0, a = 1;
};

struct Aabb {
    Vector3 position;
    Vector3 size;
    friend bool operator==(const Aabb&, const Aabb&) = default;
};

struct Transform3D {
    std::array<Vector3, 3> rows{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Vector3 origin;
    friend bool operator==(const Transform3D&, const Transform3D&) = default;
};

/// Names something that one of Godot's servers holds; zero is nothing.
struct Rid {
    std::uint64_t id = 0;
    friend bool operator==(const Rid&, const Rid&) = default;
};

/// The values of Godot's `Error` that the addon returns.
enum class Status : std::int64_t {
    Ok = 0,
    Unconfigured = 3,
    CannotOpen = 12,
    CannotWrite = 13,
    InvalidParameter = 31,
};

/// An error for which a script gets this status. Any other exception gives `InvalidParameter`.
class Failure : public std::runtime_error {
public:
    Failure(Status status, const std::string& message)
        : std::runtime_error(message), status_(status) {}

    [[nodiscard]] Status status() const { return status_; }

private:
    Status status_;
};

}  // namespace gd
