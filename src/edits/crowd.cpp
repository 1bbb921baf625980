#include "edits/crowd.h"

#include <algorithm>
#include <cmath>

#include "base/lattice.h"
#include "simd/kernel.h"

namespace karst {
namespace {

constexpr std::size_t kLeftOutOfCrowd = 8;

/// Cells lie this far apart, and are twice as wide.
constexpr double kCrowdCellVoxels = 32;

}  // namespace

Crowd::Crowd(const Tree& tree, const Box& box) {
    std::vector<std::pair<Order, const PlacedShape*>> found;
    tree.walk([&](const TreeNode& node) {
        if (!node.is_near(box, node.reach)) return false;
        if (node.is_leaf()) found.emplace_back(node.newest, static_cast<const PlacedShape*>(&node));
        return true;
    });
    std::ranges::sort(found, {}, [](const auto& entry) { return entry.first; });
    shapes.resize(found.size() - std::min(found.size(), kLeftOutOfCrowd));
    for (std::vector<float>* values :
         {&min[0], &min[1], &min[2], &max[0], &max[1], &max[2], &bevel, &cuts})
        values->resize(shapes.size() + kWidestVector);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        const PlacedShape& shape = *(shapes[i] = found[i].second);
        const Box inner = grown(shape.core, -shape.bevel);
        for (int axis = 0; axis < 3; ++axis) {
            min[axis][i] = narrow<float>(inner.min[axis]);
            max[axis][i] = narrow<float>(inner.max[axis]);
        }
        bevel[i] = shape.bevel;
        cuts[i] = (shape.traits & Cuts) != 0 ? 1 : 0;
        through = shape.newest;
    }
}

std::size_t Crowd::bytes() const { return shapes.size() * (sizeof(void*) + 8 * sizeof(float)); }

std::size_t Crowd::first_after(Order order) const {
    const auto is_older = [&](const PlacedShape* shape) { return shape->newest <= order; };
    return order == kBeforeAll
               ? 0
               : static_cast<std::size_t>(std::ranges::partition_point(shapes, is_older) -
                                          shapes.begin());
}

std::size_t Crowd::last_touching(const Box& box, std::size_t count) const {
    std::size_t i = shapes.size();
    while (i > 0 && count > 0) {
        --i;
        const Box inner{{min[0][i], min[1][i], min[2][i]}, {max[0][i], max[1][i], max[2][i]}};
        count -= is_within(inner, box, bevel[i]) ? 1 : 0;
    }
    return i;
}

std::optional<CrowdCell> crowd_cell_around(const Box& box, double voxel_size) {
    const double step = kCrowdCellVoxels * voxel_size;
    CrowdCell cell{};
    for (int axis = 0; axis < 3; ++axis) {
        const double number = std::floor(std::clamp(box.min[axis] / step, -0x1p60, 0x1p60));
        cell.key[axis] = static_cast<std::int64_t>(number);
        cell.box.min[axis] = number * step;
        cell.box.max[axis] = (number + 2) * step;
    }
    if (!contains(cell.box, box)) return std::nullopt;
    return cell;
}

}  // namespace karst
