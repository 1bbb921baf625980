#include "support/support.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace karst::testing {
namespace {

Vec3 cross(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

template <class Items>
void mix(std::uint64_t& hash, const Items& items) {
    for (const std::byte byte : std::as_bytes(std::span(items))) {
        hash = (hash ^ std::to_integer<std::uint64_t>(byte)) * 0x100000001b3;
    }
}

void count_edges(std::vector<std::uint64_t>& edges, MeshFacts& facts) {
    std::ranges::sort(edges);
    for (std::size_t first = 0, end = 0; first < edges.size(); first = end) {
        std::array<int, 2> runs{};
        for (; end < edges.size() && edges[end] / 2 == edges[first] / 2; ++end)
            ++runs[edges[end] % 2];
        facts.open_edges += runs[0] != runs[1];
        facts.repeated_edges += runs[0] > 1 || runs[1] > 1;
    }
}

}  // namespace

std::uint64_t Random::next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93;
    bits = (bits ^ bits >> 29) * 0xd6e8feb86659fd93;
    return bits ^ bits >> 32;
}

double Random::between(double low, double high) {
    return std::min(high, low + (high - low) * static_cast<double>(next() >> 11) * 0x1p-53);
}

Vec3 Random::in(const Box& box) {
    return {between(box.min.x, box.max.x), between(box.min.y, box.max.y),
            between(box.min.z, box.max.z)};
}

World world_of(Generator generator) { return {.generator = std::move(generator)}; }

World world_of(const char* expression, std::vector<Node> nodes) {
    nodes.push_back({"out", "OutputSDF", {{"sdf", std::string(expression)}}});
    return world_of(Graph{std::move(nodes)});
}

World plain(World world) {
    world.optimizations = Optimizations::plain();
    return world;
}

World voxel_world(std::function<double(int, int, int)> value) {
    return world_of(UserGenerator{[value = std::move(value)](auto positions, auto values) {
        for (std::size_t i = 0; i < positions.size(); ++i) {
            const Vec3& p = positions[i];
            values[i] = value(static_cast<int>(p.x), static_cast<int>(p.y), static_cast<int>(p.z));
        }
    }});
}

Box cube(double half_width, const Vec3& centre) {
    const Vec3 half{half_width, half_width, half_width};
    return {centre - half, centre + half};
}

double length(const Vec3& v) { return std::sqrt(v.x * v.x + v.y * v.y + v.z * v.z); }
Vec3 to_double(const Vec3f& v) { return {v.x, v.y, v.z}; }

std::string error_of(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

::testing::AssertionResult mentions(const std::string& message,
                                    std::initializer_list<const char*> parts) {
    for (const char* part : parts) {
        if (message.find(part) == std::string::npos) {
            return ::testing::AssertionFailure() << "'" << message << "' lacks '" << part << "'";
        }
    }
    return ::testing::AssertionSuccess();
}

MeshFacts facts_of(std::span<const Mesh> meshes) {
    MeshFacts facts;
    std::map<std::tuple<double, double, double>, std::uint64_t> numbers;
    std::vector<std::uint64_t> edges;
    for (const Mesh& mesh : meshes) {
        std::vector<Vec3> positions;
        std::vector<std::uint64_t> joined;
        for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
            const Vec3& p = positions.emplace_back(mesh.world_position(i));
            joined.push_back(numbers.try_emplace({p.x, p.y, p.z}, numbers.size()).first->second);
        }
        for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
            const std::uint32_t* const triangle = &mesh.indices[first];
            double longest = 0;
            for (int i = 0; i < 3; ++i) {
                const std::uint64_t from = joined[triangle[i]], to = joined[triangle[(i + 1) % 3]];
                edges.push_back((std::min(from, to) << 31 | std::max(from, to)) * 2 + (from < to));
                longest = std::max(
                    longest, length(positions[triangle[i]] - positions[triangle[(i + 1) % 3]]));
            }
            const Vec3& a = positions[triangle[0]];
            const Vec3 normal = cross(positions[triangle[1]] - a, positions[triangle[2]] - a);
            ++facts.triangles;
            facts.area += length(normal) / 2;
            facts.volume += (a.x * normal.x + a.y * normal.y + a.z * normal.z) / 6;
            facts.least_height = std::min(
                facts.least_height, longest > 0 ? length(normal) / longest / mesh.cell_size : 0);
        }
    }
    count_edges(edges, facts);
    return facts;
}

std::uint64_t hash_of(std::span<const Mesh> meshes) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const Mesh& mesh : meshes) {
        mix(hash, std::array{mesh.block});
        mix(hash, mesh.positions);
        mix(hash, mesh.normals);
        mix(hash, mesh.indices);
        mix(hash, mesh.materials);
        mix(hash, mesh.types);
        mix(hash, mesh.occlusion);
    }
    return hash;
}

std::uint64_t hash_of(std::span<const double> values) {
    std::uint64_t hash = 0xcbf29ce484222325;
    mix(hash, values);
    return hash;
}

}  // namespace karst::testing
