#include "sculpt/fingerprint.h"

#include <fmt/core.h>

#include "base/bytes.h"
#include "field/view.h"

namespace karst {
namespace {

constexpr int kScales = 24;
constexpr int kProbesPerScale = 8;
constexpr int kBisections = 28;

std::vector<double> generated_at(const Field& field, std::span<const Vec3> positions) {
    std::vector<double> values(positions.size());
    view_of(field).evaluate(view_of(field).program.sdf, positions, values);
    return values;
}

/// From 8 voxels around the origin to the size of a planet.
std::vector<Vec3> scattered_probes(double voxel_size) {
    std::vector<Vec3> probes(kScales * kProbesPerScale);
    std::uint64_t seed = 0;
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const double width = std::ldexp(voxel_size, 4 + static_cast<int>(i / kProbesPerScale));
        for (int axis = 0; axis < 3; ++axis) {
            const double share = static_cast<double>(hash_bytes({}, ++seed) >> 11) * 0x1p-53;
            probes[i][axis] = (share - 0.5) * width;
        }
    }
    return probes;
}

/// Pairs of points a voxel or so to either side of the surface, where a change shows best.
std::vector<Vec3> surface_probes(const Field& field, std::span<const Vec3> scattered) {
    const std::vector<double> values = generated_at(field, scattered);
    std::vector<Vec3> ends;  // Solid, then air.
    for (std::size_t i = 1; i < scattered.size(); ++i) {
        if ((values[i - 1] <= 0) == (values[i] <= 0)) continue;
        ends.push_back(scattered[values[i] <= 0 ? i : i - 1]);
        ends.push_back(scattered[values[i] <= 0 ? i - 1 : i]);
    }
    std::vector<Vec3> middles(ends.size() / 2);
    for (int round = 0; round < kBisections; ++round) {
        for (std::size_t i = 0; i < middles.size(); ++i)
            middles[i] = (ends[2 * i] + ends[2 * i + 1]) * 0.5;
        const std::vector<double> halves = generated_at(field, middles);
        for (std::size_t i = 0; i < middles.size(); ++i) {
            const double closest = field.world().voxel_size + largest_component(middles[i]) / 1024;
            if (largest_component(ends[2 * i] - ends[2 * i + 1]) > closest)
                ends[2 * i + (halves[i] <= 0 ? 0 : 1)] = middles[i];
        }
    }
    return ends;
}

}  // namespace

Bytes fingerprint_of(const Field& field) {
    const World& world = field.world();
    std::vector<Vec3> probes = scattered_probes(world.voxel_size);
    const std::vector<Vec3> near_surface = surface_probes(field, probes);
    probes.insert(probes.end(), near_surface.begin(), near_surface.end());
    const std::vector<double> values = generated_at(field, probes);
    ByteWriter out;
    out.put(world.voxel_size, world.seed,
            static_cast<std::uint8_t>(world.texture_mode == TextureMode::Single),
            static_cast<std::uint8_t>(world.precision == Precision::Double));
    for (std::size_t i = 0; i < probes.size(); ++i)
        out.put(probes[i].x, probes[i].y, probes[i].z, values[i]);
    return out.take();
}

Mismatch compare_generator(const Field& field, std::span<const std::byte> fingerprint) {
    const World& world = field.world();
    ByteReader in(fingerprint);
    const auto voxel_size = in.get<double>();
    const auto seed = in.get<std::int32_t>();
    const bool had_single_textures = in.get<std::uint8_t>() != 0;
    const bool was_double = in.get<std::uint8_t>() != 0;
    if (voxel_size != world.voxel_size) {
        return {fmt::format("its voxel size is {}, and this world's is {}", voxel_size,
                            world.voxel_size),
                true};
    }
    if (had_single_textures && world.texture_mode != TextureMode::Single)
        return {"its texture mode is Single, and this world's is not", true};

    std::vector<Vec3> probes;
    std::vector<double> expected;
    while (in.remaining() > 0) {
        probes.push_back({in.get<double>(), in.get<double>(), in.get<double>()});
        expected.push_back(in.get<double>());
        if (!is_finite(probes.back()) || !std::isfinite(expected.back()))
            throw Error("its generator's record is invalid");
    }
    // Single precision is too rough, far from the origin, to compare with double.
    const bool is_same_precision = was_double == (world.precision == Precision::Double);
    const std::vector<double> values = generated_at(field, probes);
    for (std::size_t i = 0; i < probes.size(); ++i) {
        if (!is_same_precision && largest_component(probes[i]) > 512 * voxel_size) continue;
        const double tolerance = is_same_precision
                                     ? 1e-3 * voxel_size + 1e-6 * std::abs(expected[i])
                                     : 5e-2 * voxel_size + 1e-3 * std::abs(expected[i]);
        if (std::abs(values[i] - expected[i]) <= tolerance) continue;
        if (seed != world.seed)
            return {fmt::format("its seed is {}, and this world's is {}", seed, world.seed)};
        return {
            fmt::format("at ({:.6g}, {:.6g}, {:.6g}) its distance is {:.6g}, and this world's "
                        "is {:.6g}",
                        probes[i].x, probes[i].y, probes[i].z, expected[i], values[i])};
    }
    return {};
}

}  // namespace karst
