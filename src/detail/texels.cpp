// The steps of plan.h, a batch of texels at a time. The loops over whole rows have no branches, so
// that the compiler vectorises them.

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "detail/plan.h"
#include "eval/evaluator.h"
#include "field/cells.h"
#include "field/point_sampler.h"

namespace karst {
namespace {

using Row = Lanes<float>;
using Rows = std::array<Row, 3>;

/// Differences and squares of values up to this, or down to its inverse, stay in range.
constexpr float kLargestValue = 1e18F;
/// A later facet must be this much nearer, so that rounding does not decide a tie.
constexpr float kFacetBias = 1e-4F;

float larger(float a, float b) { return a > b ? a : b; }
float smaller(float a, float b) { return a < b ? a : b; }

/// The edited field at points that are given in cells from a block's origin.
template <class T>
class BlockProbe {
public:
    explicit BlockProbe(Simd simd) : evaluator_(simd), edited_(simd) {}

    /// Until the next call, all points lie in `cells`.
    void focus(const DetailPlan& plan, const Box& cells) {
        plan_ = &plan;
        const Field::State& state = plan.field.state();
        const Box box = with_cells(
            {plan.origin + cells.min * plan.cell_size, plan.origin + cells.max * plan.cell_size},
            state.world);
        is_edited_ = state.edits.has_shapes_near(box) || state.edits.has_chunks_in(box);
        tape_ = &state.program.sdf;
        if (tape_->choices == 0 || !state.world.optimizations.pruning) return;
        const BoxRow<T> boxes = single_box<T>(box, {});
        evaluator_.bound(*tape_, {boxes.min[0].data(), boxes.min[1].data(), boxes.min[2].data()},
                         {boxes.max[0].data(), boxes.max[1].data(), boxes.max[2].data()}, 1);
        constexpr std::uint16_t kOnlyLane[] = {0};
        evaluator_.prune(*tape_, kOnlyLane, pruned_);
        tape_ = &pruned_;
    }

    void sample(const Rows& points, std::size_t count, Row& values) {
        if (is_edited_) return sample_with_edits(points, count, values);
        const double cell_size = plan_->cell_size;
        for (int axis = 0; axis < 3; ++axis) {
            const double origin = plan_->origin[axis];
            Lanes<T>& row = world_[axis];
            for (std::size_t i = 0; i < count; ++i)
                row[i] = static_cast<T>(origin + points[axis][i] * cell_size);
            std::fill(row.begin() + count, row.begin() + padded(count), row[0]);
        }
        evaluator_.evaluate(*tape_, {world_[0].data(), world_[1].data(), world_[2].data()}, count);
        const T* const results = evaluator_.values(tape_->outputs[0]);
        for (std::size_t i = 0; i < count; ++i) values[i] = limited(results[i]);
    }

private:
    template <class Value>
    static float limited(Value value) {
        const Value raised = value > -kLargestValue ? value : -kLargestValue;
        return static_cast<float>(raised < kLargestValue ? raised : kLargestValue) + 0.0F;
    }

    void sample_with_edits(const Rows& points, std::size_t count, Row& values) {
        for (std::size_t i = 0; i < count; ++i) {
            positions_[i] =
                plan_->origin + Vec3{points[0][i], points[1][i], points[2][i]} * plan_->cell_size;
        }
        const auto samples =
            edited_.sample(plan_->field.state(), *tape_, {positions_.data(), count}, false);
        for (std::size_t i = 0; i < count; ++i) values[i] = limited(samples[i].sdf);
    }

    std::array<Lanes<T>, 3> world_;
    Evaluator<T> evaluator_;
    PointSampler<T> edited_;
    std::array<Vec3, kBatchSize> positions_;
    Tape pruned_;
    const DetailPlan* plan_ = nullptr;
    const Tape* tape_ = nullptr;
    bool is_edited_ = false;
};

/// One texel's way to the surface: distances from the mesh, and values that are positive on the
/// mesh's side.
struct Search {
    float near;
    float at_near;
    float far;  ///< Past the surface; 0 until such a place is known.
    float at_far;
    float next;

    /// Takes the value at `next`, moves that on by a secant, and gives the length of the move.
    float take(float value) {
        const float here = next;
        if (value > 0 && far == 0) {
            // At most twice the last stride, also where the values do not fall.
            const float strides = value / larger(at_near - value, value / 2 + 1 / kLargestValue);
            next = smaller(here + (here - near) * strides, kSearchReach);
        }
        (value > 0 ? near : far) = here;
        (value > 0 ? at_near : at_far) = value;
        if (far > 0)
            next = near + (far - near) * (at_near / larger(at_near - at_far, 1 / kLargestValue));
        return std::abs(next - here);
    }
};

/// Points of the mesh, in cells, with its normals; then those of the true surface.
struct TexelBatch {
    std::size_t count;
    Rows points;
    Rows normals;
    Rows gradients;

    /// Texels `first` on of a tile become the rows' entries from `count` on. Each takes the facet
    /// that it is deepest inside, or least outside.
    void add(const DetailPlan& plan, const Tile& tile, int first, std::size_t texels) {
        const auto [u_axis, v_axis] = kTileAxes[tile.axis];
        const float spacing = 1 / static_cast<float>(plan.tile_size - 1);
        Row u, v, best, depth;
        Rows normal;
        int column = first % plan.tile_size;
        int row = first / plan.tile_size;
        for (std::size_t i = 0; i < texels; ++i) {
            u[i] = static_cast<float>(column) * spacing;
            v[i] = static_cast<float>(row) * spacing;
            best[i] = -kLargestValue;
            depth[i] = normal[0][i] = normal[1][i] = normal[2][i] = 0;
            if (++column == plan.tile_size) column = 0, ++row;
        }
        for (std::uint32_t n = 0; n < tile.facet_count; ++n) {
            const auto [a, b, c] = plan.tiling.facets[tile.first_facet + n];
            for (std::size_t i = 0; i < texels; ++i) {
                const float wa = a.per_u * u[i] + a.per_v * v[i] + a.at_zero;
                const float wb = b.per_u * u[i] + b.per_v * v[i] + b.at_zero;
                const float wc = c.per_u * u[i] + c.per_v * v[i] + c.at_zero;
                const float inside = smaller(wa * a.height, smaller(wb * b.height, wc * c.height));
                const float takes = inside > best[i] + kFacetBias ? 1 : 0;
                const Vec3f blend =
                    a.normal * larger(wa, 0) + b.normal * larger(wb, 0) + c.normal * larger(wc, 0);
                const auto choose = [takes](float& kept, float offered) {
                    kept = kept * (1 - takes) + offered * takes;
                };
                choose(best[i], inside);
                choose(depth[i], wa * a.depth + wb * b.depth + wc * c.depth);
                choose(normal[0][i], blend.x);
                choose(normal[1][i], blend.y);
                choose(normal[2][i], blend.z);
            }
        }
        for (std::size_t i = 0; i < texels; ++i)
            depth[i] = smaller(larger(depth[i], -kDepthMargin), 1 + kDepthMargin);
        place(u_axis, tile, u, texels);
        place(v_axis, tile, v, texels);
        place(tile.axis, tile, depth, texels);
        for (int axis = 0; axis < 3; ++axis)
            std::copy_n(normal[axis].begin(), texels, normals[axis].begin() + count);
        count += texels;
    }

    void place(int axis, const Tile& tile, const Row& within_cell, std::size_t texels) {
        const auto corner = static_cast<float>(tile.cell[axis]);
        for (std::size_t i = 0; i < texels; ++i) points[axis][count + i] = corner + within_cell[i];
    }

    /// A vector of no length, or a hopelessly short one, stays short.
    void normalize(Rows& vectors) const {
        auto& [x, y, z] = vectors;
        for (std::size_t i = 0; i < count; ++i) {
            const float scale = 1 / std::sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i] + 1e-36F);
            x[i] *= scale;
            y[i] *= scale;
            z[i] *= scale;
        }
    }

    /// Turns the gradients into the cone around the mesh's normals. Where the field is level, the
    /// result is the mesh's normal.
    void limit_deviation(float least_cosine) {
        const float widest_sine = std::sqrt(1 - least_cosine * least_cosine);
        for (std::size_t i = 0; i < count; ++i) {
            const Vec3f n{normals[0][i], normals[1][i], normals[2][i]};
            const Vec3f g{gradients[0][i], gradients[1][i], gradients[2][i]};
            const float cosine = n.x * g.x + n.y * g.y + n.z * g.z;
            if (cosine >= least_cosine && g.x * g.x + g.y * g.y + g.z * g.z > 0.5F) continue;
            const Vec3f side = g - n * cosine;
            const float sine = std::sqrt(side.x * side.x + side.y * side.y + side.z * side.z);
            const Vec3f turned = sine > 1e-3F ? n * least_cosine + side * (widest_sine / sine) : n;
            for (int axis = 0; axis < 3; ++axis) gradients[axis][i] = turned[axis];
        }
    }

    void encode(NormalEncoding encoding, std::uint32_t* texels) const {
        const auto byte = [](float value) {
            return static_cast<std::uint32_t>(static_cast<std::int32_t>(value * 127.5F + 128));
        };
        const auto& [x, y, z] = gradients;
        if (encoding == NormalEncoding::Xyz) {
            for (std::size_t i = 0; i < count; ++i)
                texels[i] = byte(x[i]) | byte(y[i]) << 8 | byte(z[i]) << 16 | 0xff000000U;
            return;
        }
        for (std::size_t i = 0; i < count; ++i) {
            const float scale = 1 / (std::abs(x[i]) + std::abs(y[i]) + std::abs(z[i]) + 1e-18F);
            const float fold = larger(-z[i], 0);
            texels[i] = byte((x[i] + (x[i] < 0 ? -fold : fold)) * scale) |
                        byte((y[i] + (y[i] < 0 ? -fold : fold)) * scale) << 8;
        }
    }
};

template <class T>
class TexelMaker {
public:
    explicit TexelMaker(Simd simd) : probe_(simd) {}

    /// Up to a batch; see `compute_texels`.
    float make(const DetailPlan& plan, std::size_t first, std::span<std::uint32_t> texels) {
        largest_ = 0;
        const Box cells = gather(plan, first, texels.size());
        probe_.focus(plan, grown(cells, plan.margin()));
        batch_.normalize(batch_.normals);
        move_to_surface(plan.tolerance);
        take_gradients(plan.step);
        batch_.normalize(batch_.gradients);
        batch_.limit_deviation(plan.least_cosine);
        batch_.encode(plan.encoding, texels.data());
        return largest_ < kLargestValue ? largest_ : std::numeric_limits<float>::infinity();
    }

private:
    /// Gives the box of the texels' cells.
    Box gather(const DetailPlan& plan, std::size_t first, std::size_t count) {
        const std::size_t per_tile = plan.tile_size * static_cast<std::size_t>(plan.tile_size);
        Box cells;
        for (batch_.count = 0; batch_.count < count;) {
            const std::size_t texel = first + batch_.count;
            const Tile& tile = plan.tiling.tiles[texel / per_tile];
            const Vec3 corner{1.0 * tile.cell.x, 1.0 * tile.cell.y, 1.0 * tile.cell.z};
            const Box cell{corner, corner + Vec3{1, 1, 1}};
            cells = batch_.count == 0 ? cell : hull(cells, cell);
            batch_.add(plan, tile, static_cast<int>(texel % per_tile),
                       std::min(per_tile - texel % per_tile, count - batch_.count));
        }
        return cells;
    }

    void sample(const Rows& points, std::size_t count, Row& values) {
        probe_.sample(points, count, values);
        // The bits of magnitudes are in their order, and a maximum of integers vectorises.
        auto largest = std::bit_cast<std::int32_t>(largest_);
        for (std::size_t i = 0; i < count; ++i)
            largest = std::max(largest, std::bit_cast<std::int32_t>(values[i]) & 0x7fffffff);
        largest_ = std::bit_cast<float>(largest);
    }

    void move_to_surface(float tolerance) {
        Rows& points = batch_.points;
        Row values, sign;
        std::array<Search, kBatchSize> searches;
        std::array<std::uint16_t, kBatchSize> open;
        std::size_t open_count = batch_.count;
        sample(points, batch_.count, values);
        for (std::size_t i = 0; i < batch_.count; ++i) {
            sign[i] = values[i] > 0 ? 1 : -1;
            searches[i] = {0, std::abs(values[i]), 0, 0, kFirstStride};
            open[i] = static_cast<std::uint16_t>(i);
        }
        const auto reached = [&](std::size_t i, int axis) {
            return points[axis][i] - batch_.normals[axis][i] * (sign[i] * searches[i].next);
        };
        for (int round = 0; round < kSearchRounds && open_count > 0; ++round) {
            for (std::size_t n = 0; n < open_count; ++n) {
                for (int axis = 0; axis < 3; ++axis) moved_[axis][n] = reached(open[n], axis);
            }
            sample(moved_, open_count, values);
            std::size_t kept = 0;
            for (std::size_t n = 0; n < open_count; ++n) {
                const std::uint16_t i = open[kept] = open[n];
                kept += searches[i].take(sign[i] * values[n]) >= tolerance ? 1 : 0;
            }
            open_count = kept;
        }
        for (int axis = 0; axis < 3; ++axis) {
            for (std::size_t i = 0; i < batch_.count; ++i) points[axis][i] = reached(i, axis);
        }
    }

    void take_gradients(float step) {
        const std::size_t count = batch_.count;
        Row below;
        moved_ = batch_.points;
        for (int axis = 0; axis < 3; ++axis) {
            const Row& centre = batch_.points[axis];
            Row& rise = batch_.gradients[axis];
            for (std::size_t i = 0; i < count; ++i) moved_[axis][i] = centre[i] - step;
            sample(moved_, count, below);
            for (std::size_t i = 0; i < count; ++i) moved_[axis][i] = centre[i] + step;
            sample(moved_, count, rise);
            for (std::size_t i = 0; i < count; ++i) rise[i] -= below[i];
            moved_[axis] = centre;
        }
    }

    BlockProbe<T> probe_;
    TexelBatch batch_{};
    Rows moved_;
    float largest_ = 0;
};

}  // namespace

float compute_texels(const DetailPlan& plan, std::size_t first, std::span<std::uint32_t> texels) {
    const Field::State& state = plan.field.state();
    return state.in_precision([&]<class T>(T) {
        const auto maker = state.borrow<TexelMaker<T>>();
        float largest = 0;
        for (std::size_t done = 0; done < texels.size(); done += kBatchSize) {
            const auto batch = texels.subspan(done, std::min(kBatchSize, texels.size() - done));
            largest = std::max(largest, maker->make(plan, first + done, batch));
        }
        return largest;
    });
}

}  // namespace karst
