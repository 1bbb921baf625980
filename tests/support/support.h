#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "karst/error.h"
#include "karst/mesh.h"

namespace karst::testing {

/// The same numbers with every standard library.
class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint64_t next();
    int below(int count) { return static_cast<int>(next() % count); }
    double between(double low, double high);
    Vec3 in(const Box& box);

private:
    std::uint64_t state_;
};

World world_of(Generator generator);
/// A world whose SDF is `expression`, which may read `nodes`.
World world_of(const char* expression, std::vector<Node> nodes = {});
World plain(World world);

/// A graph of `size` nodes of all types, the same for each seed, whose surface is near the origin.
World random_world(std::uint64_t seed, int size = 12);

/// A world whose SDF is `value` at each voxel.
World voxel_world(std::function<double(int, int, int)> value);

Box cube(double half_width, const Vec3& centre = {});
double length(const Vec3& v);
Vec3 to_double(const Vec3f& v);

/// The message of the `Error` that `work` throws, or "no error".
std::string error_of(const std::function<void()>& work);
::testing::AssertionResult mentions(const std::string& message,
                                    std::initializer_list<const char*> parts);

struct MeshFacts {
    std::size_t triangles = 0;
    std::size_t open_edges = 0;      ///< Run more often one way than the other.
    std::size_t repeated_edges = 0;  ///< Run more than once the same way.
    double area = 0;
    double volume = 0;
    double least_height = 1e300;  ///< Of any triangle, in its block's cells.
};

/// Joins vertices whose world positions are identical.
MeshFacts facts_of(std::span<const Mesh> meshes);

std::uint64_t hash_of(std::span<const Mesh> meshes);
std::uint64_t hash_of(std::span<const double> values);

}  // namespace karst::testing
