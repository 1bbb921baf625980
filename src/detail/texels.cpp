// The steps of plan.h, a batch of texels at a time. The loops over whole rows have no branches, so
// that the compiler vectorises them.

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#include "detail/block_probe.h"

namespace karst::texels {
namespace {

/// A later facet must be this much nearer, so that rounding does not decide a tie.
constexpr float kFacetBias = 1e-4F;

/// Texels on their way to the surface: distances from the mesh, and values that are positive on the
/// mesh's side.
struct Searches {
    Row short_of;
    Row at_short;
    Row past;  ///< Past the surface; 0 until such a place is known.
    Row at_past;
    Row next;
    Row side;  ///< The sign of the field on the mesh.
    std::array<std::uint16_t, kBatchSize> texel;
    std::size_t count;

    void start(const Row& values, std::size_t texels) {
        count = texels;
        for (std::size_t i = 0; i < count; ++i) {
            short_of[i] = past[i] = at_past[i] = 0;
            at_short[i] = std::abs(values[i]);
            next[i] = kFirstStride;
            side[i] = choose(values[i] > 0, 1, -1);
        }
        std::iota(texel.begin(), texel.end(), std::uint16_t{0});
    }

    /// Takes the values at `next`, moves that on by a secant, and gives the lengths of the moves.
    [[nodiscard]] Row take(const Row& values) {
        constexpr float kTiny = 1 / kLargestValue;
        Row moves;
        for (std::size_t i = 0, end = count; i < end; ++i) {
            const float value = side[i] * values[i];
            const float here = next[i];
            // At most twice the last stride, also where the values do not fall.
            const float strides = value / larger(at_short[i] - value, std::abs(value) / 2 + kTiny);
            const float onward = smaller(here + (here - short_of[i]) * strides, kSearchReach);
            short_of[i] = choose(value > 0, here, short_of[i]);
            at_short[i] = choose(value > 0, value, at_short[i]);
            past[i] = choose(value > 0, past[i], here);
            at_past[i] = choose(value > 0, at_past[i], value);
            const float share = at_short[i] / larger(at_short[i] - at_past[i], kTiny);
            next[i] = choose(past[i] > 0, short_of[i] + (past[i] - short_of[i]) * share, onward);
            moves[i] = std::abs(next[i] - here);
        }
        return moves;
    }

    /// Writes how far along its normal each texel has got, and drops those that hardly moved.
    void report(const Row& moves, float tolerance, Row& offsets) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < count; ++i) {
            offsets[texel[i]] = -side[i] * next[i];
            if (moves[i] < tolerance) continue;
            short_of[kept] = short_of[i];
            at_short[kept] = at_short[i];
            past[kept] = past[i];
            at_past[kept] = at_past[i];
            next[kept] = next[i];
            side[kept] = side[i];
            texel[kept++] = texel[i];
        }
        count = kept;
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
                const bool takes = inside > best[i] + kFacetBias;
                const Vec3f blend =
                    a.normal * larger(wa, 0) + b.normal * larger(wb, 0) + c.normal * larger(wc, 0);
                best[i] = choose(takes, inside, best[i]);
                depth[i] = choose(takes, wa * a.depth + wb * b.depth + wc * c.depth, depth[i]);
                normal[0][i] = choose(takes, blend.x, normal[0][i]);
                normal[1][i] = choose(takes, blend.y, normal[1][i]);
                normal[2][i] = choose(takes, blend.z, normal[2][i]);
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
        const Rows& normals = batch_.normals;
        Row values, offsets;
        Searches searches;
        sample(points, batch_.count, values);
        searches.start(values, batch_.count);
        for (std::size_t i = 0; i < batch_.count; ++i)
            offsets[i] = -searches.side[i] * kFirstStride;
        for (int round = 0; round < kSearchRounds && searches.count > 0; ++round) {
            for (std::size_t n = 0; n < searches.count; ++n) {
                const std::size_t i = searches.texel[n];
                for (int axis = 0; axis < 3; ++axis)
                    moved_[axis][n] = points[axis][i] + normals[axis][i] * offsets[i];
            }
            sample(moved_, searches.count, values);
            searches.report(searches.take(values), tolerance, offsets);
        }
        for (int axis = 0; axis < 3; ++axis) {
            for (std::size_t i = 0; i < batch_.count; ++i)
                points[axis][i] += normals[axis][i] * offsets[i];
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
}  // namespace karst::texels

namespace karst {

float compute_texels(const DetailPlan& plan, std::size_t first, std::span<std::uint32_t> texels) {
    const FieldView& view = view_of(plan.field);
    return view.in_precision([&]<class T>(T) {
        const auto maker = view.borrow<karst::texels::TexelMaker<T>>();
        float largest = 0;
        for (std::size_t done = 0; done < texels.size(); done += kBatchSize) {
            const auto batch = texels.subspan(done, std::min(kBatchSize, texels.size() - done));
            largest = std::max(largest, maker->make(plan, first + done, batch));
        }
        return largest;
    });
}

}  // namespace karst
