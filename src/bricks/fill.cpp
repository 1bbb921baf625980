// Fills bricks on the CPU. shaders/bricks/fill.comp does the same on the GPU.

#include <fmt/core.h>

#include <optional>
#include <type_traits>

#include "base/parallel.h"
#include "bricks/level_field.h"
#include "eval/evaluator.h"
#include "field/cells.h"
#include "field/point_sampler.h"
#include "karst/error.h"
#include "voxels/xz_cache.h"

namespace karst {
namespace {

constexpr std::size_t kBricksInTask = 32;

constexpr int sample_index(int x, int y, int z) {
    return (z * kBrickSamples + y) * kBrickSamples + x;
}

/// Air stays air, however small its value.
template <class T>
float stored_distance(T value) {
    if constexpr (std::is_same_v<T, float>) return value + 0.0F;
    const auto rounded = narrow<float>(value);
    return value > 0 ? std::max(rounded, std::numeric_limits<float>::denorm_min()) : rounded + 0.0F;
}

template <class Visit>
void for_each_in_cube(int side, Visit&& visit) {
    for (int z = 0; z < side; ++z) {
        for (int y = 0; y < side; ++y) {
            for (int x = 0; x < side; ++x) visit(Vec3i{x, y, z});
        }
    }
}

/// For each cell of a row, and each axis: the step from its centre to the surface, by Newton's
/// method, in cells. The centre of a coarse cell may lie far below the topsoil.
std::array<std::array<float, kBrickCells>, 3> steps_to_surface(const Brick& brick, int y, int z) {
    const auto row = [&](int up, int on) {
        return &brick.distances[sample_index(0, y + up, z + on)];
    };
    const float *a = row(0, 0), *b = row(1, 0), *c = row(0, 1), *d = row(1, 1);
    std::array<std::array<float, kBrickCells>, 3> steps;
    for (int x = 0; x < kBrickCells; ++x) {
        const auto pair = [x](const float* values) { return 0.0 + values[x] + values[x + 1]; };
        const double sum = pair(a) + pair(b) + pair(c) + pair(d);
        const Vec3 rise{sum - 2 * (0.0 + a[x] + b[x] + c[x] + d[x]), sum - 2 * (pair(a) + pair(c)),
                        sum - 2 * (pair(a) + pair(b))};
        const double scale = -0.5 * sum / (dot(rise, rise) + 1e-200);
        steps[0][x] = static_cast<float>(std::clamp(rise.x * scale, -1.5, 1.5));
        steps[1][x] = static_cast<float>(std::clamp(rise.y * scale, -1.5, 1.5));
        steps[2][x] = static_cast<float>(std::clamp(rise.z * scale, -1.5, 1.5));
    }
    return steps;
}

/// In lanes, which the compiler can vectorise.
Range range_of_distances(const Brick& brick) {
    std::array<float, 8> low, high;
    low.fill(brick.distances.back());
    high = low;
    for (std::size_t first = 0; first + 1 < brick.distances.size(); first += low.size()) {
        for (std::size_t i = 0; i < low.size(); ++i) {
            const float value = brick.distances[first + i];
            low[i] = value < low[i] ? value : low[i];
            high[i] = value > high[i] ? value : high[i];
        }
    }
    return {std::ranges::min(low), std::ranges::max(high)};
}

Vec3l deepest_corner(const Brick& brick, const Vec3i& cell) {
    const auto value = [&](const Vec3i& at) {
        return brick.distances[sample_index(at.x, at.y, at.z)];
    };
    Vec3i deepest = cell;
    for_each_in_cube(2, [&](const Vec3i& corner) {
        if (value(cell + corner) < value(deepest)) deepest = cell + corner;
    });
    return {deepest.x, deepest.y, deepest.z};
}

template <class T>
class BrickFiller {
public:
    explicit BrickFiller(Simd simd) : cache_(simd), evaluator_(simd) {}

    void fill(const LevelField& field, const Vec3l& position, Brick& brick) {
        const FieldView& view = field.view();
        const Box box = field.box_of(position, 1);
        const Box around = with_cells(box, view.world);
        const bool is_edited = view.edits.reaches(around);
        const Vec3l first = position * kBrickCells;
        if (is_edited || field.is_blocky()) {
            sample_points(field, first, brick);
        } else {
            sample_generator(field, first, box, brick);
        }
        brick.range = range_of_distances(brick);
        brick.materials.fill(0);
        if (content_in(brick.range) == BrickContent::Surface &&
            (is_edited || field.is_blocky() || view.program.info.has_materials))
            sample_materials(field, first, brick);
    }

private:
    /// Gives the same bits as `sample_points`, but prunes, and computes each column once.
    void sample_generator(const LevelField& field, const Vec3l& first, const Box& box,
                          Brick& brick) {
        const Tape& whole = field.view().program.sdf;
        const Optimizations& options = field.view().world.optimizations;
        const bool prunes = options.pruning && whole.choices > 1;
        Counters unused;
        cache_.prepare(prunes ? evaluator_.focus(whole, box) : whole, options.xz_caching,
                       {first, kBrickSamples, kBrickSamples, 1, field.voxel_size()}, unused);
        constexpr std::size_t kLayer = std::size_t{kBrickSamples} * kBrickSamples;
        static_assert(kLayer <= kBatchSize);
        for (int y = 0; y < kBrickSamples; ++y) {
            const T height = coordinate<T>(first.y + y, field.voxel_size());
            cache_.evaluate_layer(evaluator_, cache_.tape(), height, 0, kLayer, nullptr,
                                  [&](std::size_t, std::size_t) {
                                      const T* value = evaluator_.values(cache_.tape().outputs[0]);
                                      for (int z = 0; z < kBrickSamples; ++z) {
                                          for (int x = 0; x < kBrickSamples; ++x)
                                              brick.distances[sample_index(x, y, z)] =
                                                  stored_distance(*value++);
                                      }
                                  });
        }
    }

    void sample_points(const LevelField& field, const Vec3l& first, Brick& brick) {
        positions_.clear();
        for_each_in_cube(kBrickSamples, [&](const Vec3i& at) {
            const Vec3l voxel = first + Vec3l{at.x, at.y, at.z};
            positions_.push_back(field.position_of_sample(voxel));
        });
        values_.resize(positions_.size());
        sample_output(field.view(), Output::Sdf, positions_, values_);
        std::ranges::transform(values_, brick.distances.begin(), stored_distance<double>);
    }

    void place_on_surface(const LevelField& field, const Vec3l& first, const Brick& brick) {
        const Vec3 corner = position_of(first, 1);
        for (int z = 0; z < kBrickCells; ++z) {
            for (int y = 0; y < kBrickCells; ++y) {
                const auto steps = steps_to_surface(brick, y, z);
                for (int x = 0; x < kBrickCells; ++x) {
                    const auto along = [&](int axis, int cell) {
                        return std::clamp(cell + 0.5 + steps[axis][x], 0.0, 1.0 * kBrickCells);
                    };
                    const Vec3 within{along(0, x), along(1, y), along(2, z)};
                    positions_.push_back((corner + within) * field.voxel_size());
                }
            }
        }
    }

    void sample_materials(const LevelField& field, const Vec3l& first, Brick& brick) {
        positions_.clear();
        if (field.is_blocky()) {
            for_each_in_cube(kBrickCells, [&](const Vec3i& cell) {
                const Vec3l voxel = first + deepest_corner(brick, cell);
                positions_.push_back(field.position_of_sample(voxel));
            });
        } else {
            place_on_surface(field, first, brick);
        }
        values_.resize(positions_.size());
        sample_output(field.view(), field.is_blocky() ? Output::Type : Output::Material, positions_,
                      values_);
        std::ranges::transform(values_, brick.materials.begin(), [](double index) {
            return static_cast<std::uint8_t>(std::min(index, 255.0));
        });
    }

    XzCache<T> cache_;
    Evaluator<T> evaluator_;
    std::vector<Vec3> positions_;
    std::vector<double> values_;
};

void check_request(const BrickRequest& request) {
    if (!(request.voxel_size > 0 && request.voxel_size <= 1e18)) {
        throw Error(fmt::format("a brick's voxel_size must be above 0 and at most 1e18, not {}",
                                request.voxel_size));
    }
    if (largest_component(position_of(request.position, 1)) > 0x1p49)
        throw Error("a brick's position must be within 2^49 of the origin");
}

}  // namespace

void fill_bricks(const Field& field, std::span<const BrickRequest> requests,
                 std::span<Brick> bricks, Executor* executor) {
    if (requests.size() != bricks.size()) {
        throw Error(fmt::format("there are {} requests but room for {} bricks", requests.size(),
                                bricks.size()));
    }
    std::ranges::for_each(requests, check_request);
    const std::size_t tasks = (requests.size() + kBricksInTask - 1) / kBricksInTask;
    parallel_for(executor, tasks, [&](std::uint64_t task) {
        view_of(field).in_precision([&]<class T>(T) {
            const auto filler = view_of(field).borrow<BrickFiller<T>>();
            std::optional<LevelField> level;
            const std::size_t end = std::min(requests.size(), (task + 1) * kBricksInTask);
            for (std::size_t i = task * kBricksInTask; i < end; ++i) {
                if (!level || level->voxel_size() != requests[i].voxel_size)
                    level.emplace(field, requests[i].voxel_size);
                filler->fill(*level, requests[i].position, bricks[i]);
            }
        });
    });
}

}  // namespace karst
