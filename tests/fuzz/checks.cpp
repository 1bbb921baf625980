#include "checks.h"

#include <array>
#include <cmath>

#include "base/box_math.h"

namespace karst::fuzz {
namespace {

constexpr double kLargestRadiusVoxels = 5;
constexpr int kMostVoxels = 512;

void sample_box(const Field& field, const Box& box, std::vector<double>& samples) {
    std::array<Vec3, 9> points;
    for (int corner = 0; corner < 8; ++corner) {
        for (int axis = 0; axis < 3; ++axis)
            points[corner][axis] = (corner >> axis & 1) != 0 ? box.max[axis] : box.min[axis];
    }
    points.back() = (box.min + box.max) * 0.5;
    for (const Output output : {Output::Sdf, Output::Type, Output::Material}) {
        std::array<double, points.size()> values;
        field.sample(points, values, output);
        const Range range = field.range(box, output);
        for (const double value : values) {
            require(std::isfinite(value), "samples are finite");
            require(value >= range.low && value <= range.high, "samples lie in their box's range");
        }
        samples.insert(samples.end(), values.begin(), values.end());
    }
}

/// Sizes that are out of range count as small, since refusing them must be quick.
bool is_slow(const Brush& brush, double voxel_size) {
    const auto judge = [&]<class Kind>(const Kind& kind) {
        if constexpr (std::is_same_v<Kind, brushes::SetVoxels>) {
            return kind.voxels.size() > 16;
        } else if constexpr (std::is_same_v<Kind, brushes::Paste>) {
            const Vec3i& size = kind.block.layout().size;
            const int voxels = size.x * size.y * size.z;
            return voxels > kMostVoxels && voxels <= 1 << 24;
        } else {
            const double radius = kind.radius / voxel_size;
            return radius > kLargestRadiusVoxels && radius < 129;
        }
    };
    return std::visit(judge, brush);
}

Vec3 place_of(const Brush& brush) {
    const auto in_world = [](const Vec3l& voxel) {
        return Vec3{static_cast<double>(voxel.x), static_cast<double>(voxel.y),
                    static_cast<double>(voxel.z)};
    };
    const auto locate = [&]<class Kind>(const Kind& kind) {
        if constexpr (std::is_same_v<Kind, brushes::SetVoxels>) {
            return kind.voxels.empty() ? Vec3{} : in_world(kind.voxels.front().voxel);
        } else if constexpr (std::is_same_v<Kind, brushes::Paste>) {
            return in_world(kind.origin);
        } else {
            return kind.position;
        }
    };
    return std::visit(locate, brush);
}

}  // namespace

void require(bool holds, const char* promise) {
    if (!holds) throw std::logic_error(std::string("broken promise: ") + promise);
}

std::vector<double> checked_samples(const Field& field, std::span<const Vec3> places) {
    std::vector<double> samples;
    must_succeed([&] {
        for (const Vec3& place : places) {
            for (const double margin : {0.75, 30.0})
                sample_box(field, grown({place, place}, margin), samples);
        }
    });
    return samples;
}

std::vector<double> checked_samples(const Field& field) {
    std::vector<Vec3> places{{}, {-70'001.5, 33, 4099}};
    for (const Shape& modifier : field.world().modifiers) {
        if (places.size() < 5) places.push_back(modifier.position);
    }
    return checked_samples(field, places);
}

Vec3 place_of(const Edit& edit) {
    Vec3 place;
    if (const auto* shape = std::get_if<Shape>(&edit.action)) place = shape->position;
    if (const auto* modify = std::get_if<edits::Modify>(&edit.action))
        place = modify->shape.position;
    if (const auto* brush = std::get_if<Brush>(&edit.action)) place = place_of(*brush);
    return is_finite(place) && largest_component(place) < 1e15 ? place : Vec3{};
}

void apply_checked(Sculptor& sculptor, const Edit& edit) {
    const auto* const brush = std::get_if<Brush>(&edit.action);
    if (brush != nullptr && is_slow(*brush, sculptor.field().world().voxel_size)) return;
    const auto samples = [&] { return checked_samples(sculptor.field(), {{place_of(edit)}}); };
    const std::vector<double> before = samples();
    const std::size_t steps = sculptor.undo_steps();
    try {
        sculptor.apply(edit);
    } catch (const Error&) {
        require(samples() == before && sculptor.undo_steps() == steps, "a refusal changes nothing");
        throw;
    }
    const std::vector<double> after = samples();
    if (sculptor.undo_steps() != steps + 1 || std::holds_alternative<edits::Redo>(edit.action))
        return;
    must_succeed([&] {
        require(sculptor.undo() == 1 && samples() == before, "undo restores the terrain");
        require(sculptor.redo() == 1 && samples() == after, "redo repeats the edit");
    });
}

}  // namespace karst::fuzz
