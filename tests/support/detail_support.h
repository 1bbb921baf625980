#pragma once

#include "karst/detail_map.h"
#include "support/support.h"

namespace karst::testing {

/// The world of bench/hills.json.
Field detail_hills();

struct SurfacePoint {
    Vec3f local;
    Vec3 world;
    Vec3 normal;  ///< Interpolated, at unit length.
    double area;  ///< Of its triangle, in square cells.
};

/// A random point in each triangle.
std::vector<SurfacePoint> points_on(const Mesh& mesh);

/// The map's normal, or else the mesh's.
Vec3 normal_in(const DetailMap& map, const SurfacePoint& point);

/// Throws, and so fails the test, if there is none.
template <class T>
T required(const std::optional<T>& value) {
    if (!value) throw Error("a value is missing");
    return *value;
}

double degrees_between(const Vec3& a, const Vec3& b);

}  // namespace karst::testing
