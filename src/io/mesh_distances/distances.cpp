#include "io/mesh_distances/distances.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>

#include "base/parallel.h"
#include "karst/error.h"

namespace karst::solid {
namespace {

/// Samples this near a facet search the tree. That is every corner of a cell with a surface in it.
constexpr double kBand = 2;
constexpr float kUnknown = std::numeric_limits<float>::infinity();

/// The nearest point of the solid's border that a sample knows of.
struct Foot {
    Vec3f point{kUnknown, kUnknown, kUnknown};
    std::uint32_t facet = kNoFacet;  ///< None on the cap of a hole.
};

template <class To, class From>
Vector3<To> converted(const Vector3<From>& v) {
    return {static_cast<To>(v.x), static_cast<To>(v.y), static_cast<To>(v.z)};
}

float squared_distance_to(const Foot& foot, const Vec3i& at) {
    const Vec3f gap = foot.point - converted<float>(at);
    return gap.x * gap.x + gap.y * gap.y + gap.z * gap.z;
}

/// Finds the feet of the samples near the surface, then hands them on from neighbour to neighbour.
/// Searching the tree for the far samples would take many times as long, and would find the facets
/// that are buried.
class Lattice {
public:
    Lattice(const Surface& surface, const Vec3i& size)
        : surface_(surface),
          size_(size),
          feet_(static_cast<std::size_t>(size.x) * size.y * size.z),
          is_inside_(feet_.size()),
          is_partly_buried_(surface.tree.facets().size()) {}

    /// Rows are independent of each other.
    void search_row(int y, int z) {
        bool is_inside = false;
        for (Vec3i at{0, y, z}; at.x < size_.x; ++at.x) {
            const Vec3 point = converted<double>(at);
            const Nearest nearest = surface_.tree.nearest(point, kBand);
            // Only a facet or a hole can change the sign since the previous sample.
            if (nearest.squared_distance < 1.1 || !surface_.is_closed)
                is_inside = !is_on_side(at) && surface_.contains(point);
            is_inside_[index_of(at)] = is_inside ? 1 : 0;
            if (nearest.facet == kNoFacet) continue;
            if (is_inside && surface_.is_buried(nearest.facet, nearest.point)) {
                is_partly_buried_[nearest.facet].store(true, std::memory_order_relaxed);
            } else {
                feet_[index_of(at)] = {converted<float>(nearest.point), nearest.facet};
            }
        }
    }

    [[nodiscard]] bool has_inside() const { return std::ranges::count(is_inside_, 1) != 0; }

    void cap_holes() {
        for_each_sample(1, [&](const Vec3i& at) {
            for (int axis = 0; axis < 3; ++axis) {
                Vec3i next = at;
                if (++next[axis] == size_[axis]) continue;
                if (is_inside_[index_of(at)] == is_inside_[index_of(next)]) continue;
                // If a facet lay between them, their distances would add up to a cell at most.
                if (distance_at(at) + distance_at(next) > 1.001F) cap_edge(at, next);
            }
        });
    }

    /// Each sample asks the 13 neighbours that this pass has already reached.
    void sweep(int direction) {
        for_each_sample(direction, [&](const Vec3i& at) {
            Foot& own = feet_[index_of(at)];
            const float before = squared_distance_to(own, at);
            const bool is_exact = before < kBand * kBand && own.facet != kNoFacet;
            Foot best = own;
            float least = before;
            for (int neighbour = 0; neighbour < 13; ++neighbour) {
                const Vec3i step{neighbour % 3 - 1, neighbour / 9 - 1, neighbour / 3 % 3 - 1};
                const Vec3i other = at + step * direction;
                if (!holds(other)) continue;
                Foot offer = feet_[index_of(other)];
                // Close to the surface, the small gaps between feet would show.
                if (!is_exact && squared_distance_to(offer, at) < kBand * kBand) slide(offer, at);
                if (const float distance = squared_distance_to(offer, at); distance < least) {
                    least = distance;
                    best = offer;
                }
            }
            if (least < before) slide(best, at);
            own = best;
        });
    }

    /// Handing on loses the feet that no neighbour keeps, so each foot then walks to a nearer one.
    void refine(Executor* executor) {
        const bool has_overlaps =
            std::ranges::any_of(is_partly_buried_, [](const auto& flag) { return flag.load(); });
        parallel_for(executor, size_.y, [&](std::uint64_t layer) {
            for (Vec3i at{0, static_cast<int>(layer), 0}; at.z < size_.z; ++at.z) {
                for (at.x = 0; at.x < size_.x; ++at.x) {
                    Foot& own = feet_[index_of(at)];
                    if (own.facet == kNoFacet) continue;
                    const Nearest end = surface_.descend(own.facet, converted<double>(at));
                    const bool may_be_buried = has_overlaps && is_inside_[index_of(at)] != 0;
                    if (!may_be_buried || !surface_.is_buried(end.facet, end.point))
                        own = {converted<float>(end.point), end.facet};
                }
            }
        });
    }

    [[nodiscard]] std::vector<float> distances() const {
        std::vector<float> result;
        result.reserve(feet_.size());
        for_each_sample(1, [&](const Vec3i& at) {
            result.push_back(is_inside_[index_of(at)] != 0 ? -distance_at(at) : distance_at(at));
        });
        return result;
    }

private:
    /// In the order of storage, or with a direction of -1 against it.
    template <class Visit>
    void for_each_sample(int direction, const Visit& visit) const {
        const Vec3i last = size_ - Vec3i{1, 1, 1};
        for (Vec3i at; at.y < size_.y; ++at.y) {
            for (at.z = 0; at.z < size_.z; ++at.z) {
                for (at.x = 0; at.x < size_.x; ++at.x) visit(direction > 0 ? at : last - at);
            }
        }
    }

    [[nodiscard]] std::size_t index_of(const Vec3i& at) const {
        return (static_cast<std::size_t>(at.y) * size_.z + at.z) * size_.x + at.x;
    }

    [[nodiscard]] bool holds(const Vec3i& at) const {
        return std::min(std::min(at.x, at.y), at.z) >= 0 && at.x < size_.x && at.y < size_.y &&
               at.z < size_.z;
    }

    [[nodiscard]] bool is_on_side(const Vec3i& at) const {
        return !holds(at - Vec3i{1, 1, 1}) || !holds(at + Vec3i{1, 1, 1});
    }

    [[nodiscard]] float distance_at(const Vec3i& at) const {
        return std::sqrt(squared_distance_to(feet_[index_of(at)], at));
    }

    /// Moves a foot along its facet to the point nearest the sample, unless that is buried.
    void slide(Foot& foot, const Vec3i& at) const {
        if (foot.facet == kNoFacet) return;
        const Vec3 point = surface_.tree.facets()[foot.facet].nearest_point(converted<double>(at));
        const bool may_be_buried = is_inside_[index_of(at)] != 0 &&
                                   is_partly_buried_[foot.facet].load(std::memory_order_relaxed);
        if (!may_be_buried || !surface_.is_buried(foot.facet, point))
            foot.point = converted<float>(point);
    }

    /// Gives two neighbours the point between them at which the sign changes.
    void cap_edge(const Vec3i& from, const Vec3i& to) {
        constexpr int kHalvings = 7;
        std::array ends{converted<double>(from), converted<double>(to)};
        const auto middle = [&] { return (ends[0] + ends[1]) * 0.5; };
        const bool starts_inside = is_inside_[index_of(from)] != 0;
        for (int halving = 0; halving < kHalvings; ++halving)
            ends[surface_.contains(middle()) == starts_inside ? 0 : 1] = middle();
        const Foot cap{converted<float>(middle())};
        for (const Vec3i& at : {from, to}) {
            Foot& own = feet_[index_of(at)];
            if (squared_distance_to(cap, at) < squared_distance_to(own, at)) own = cap;
        }
    }

    const Surface& surface_;
    Vec3i size_;
    std::vector<Foot> feet_;
    std::vector<std::uint8_t> is_inside_;
    std::vector<std::atomic<bool>> is_partly_buried_;  ///< By facet.
};

}  // namespace

std::vector<float> signed_distances(const Surface& surface, const Vec3i& size, Executor* executor) {
    Lattice lattice(surface, size);
    parallel_for(executor, size.y, [&](std::uint64_t y) {
        for (int z = 0; z < size.z; ++z) lattice.search_row(static_cast<int>(y), z);
    });
    if (!lattice.has_inside()) {
        throw Error(
            "the mesh encloses nothing: it is an open sheet, or thinner than a cell at this "
            "resolution");
    }
    if (!surface.is_closed) lattice.cap_holes();
    for (const int direction : {1, -1, 1, -1}) lattice.sweep(direction);
    lattice.refine(executor);
    return lattice.distances();
}

}  // namespace karst::solid
