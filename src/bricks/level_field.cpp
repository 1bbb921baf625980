#include "bricks/level_field.h"

#include "field/box_bounder.h"

namespace karst {
namespace {

/// Wide boxes among more shapes than this are split without bounding them.
constexpr std::size_t kMostShapesInSurvey = 64;

std::shared_ptr<const Program> program_for_spacing(const Program& program, double spacing) {
    auto result = std::make_shared<Program>();
    coarsen(program.sdf, spacing, result->sdf);
    coarsen(program.type, spacing, result->type);
    coarsen(program.material, spacing, result->material);
    coarsen(program.weights, spacing, result->weights);
    result->layers = program.layers;
    result->info = program.info;
    return result;
}

}  // namespace

LevelField::LevelField(const Field& field, double voxel_size)
    : source_(field),
      state_(field.state().shared_world,
             program_for_spacing(field.state().program, spacing_of(field, voxel_size)),
             field.state().scratch),
      voxel_size_(voxel_size) {
    state_.edits = field.state().edits;
}

Box LevelField::box_of(const Vec3l& first_brick, int side) const {
    const auto corner = [&](const Vec3l& brick) { return position_of_sample(brick * kBrickCells); };
    return {corner(first_brick), corner(first_brick + Vec3l{side, side, side})};
}

BrickContent LevelField::content_of(const Vec3l& first_brick, int side) const {
    return state_.in_precision([&]<class T>(T) {
        BoxRow<T> boxes = single_box<T>(box_of(first_brick, side), {});
        state_.borrow<BoxBounder<T>>()->bound(state_, boxes, 1, kMostShapesInSurvey);
        return content_in(range_at(boxes, 0));
    });
}

/// Each slice of the group is one row of boxes.
Survey LevelField::survey(const Vec3l& first_brick, int side, GroupMask wanted) const {
    constexpr int kLanes = kWidestVector;
    static_assert(kLanes == kGroupSide * kGroupSide);
    std::array<Vec3, kGroupSide + 1> planes;
    for (int i = 0; i <= kGroupSide; ++i)
        planes[i] = position_of_sample((first_brick + Vec3l{i, i, i} * side) * kBrickCells);
    Survey survey;
    state_.in_precision([&]<class T>(T) {
        const auto bounder = state_.borrow<BoxBounder<T>>();
        BoxRow<T> boxes;
        for (int lane = 0; lane < kLanes; ++lane) {
            const int x = lane % kGroupSide, y = lane / kGroupSide;
            set_box(boxes, lane,
                    {{planes[x].x, planes[y].y, 0}, {planes[x + 1].x, planes[y + 1].y, 0}});
        }
        for (int z = 0; z < kGroupSide; ++z) {
            if ((wanted >> z * kLanes & 0xffff) == 0) continue;
            boxes.min[2].fill(narrow<T>(planes[z].z));
            boxes.max[2].fill(narrow<T>(planes[z + 1].z));
            bounder->bound(state_, boxes, kLanes, kMostShapesInSurvey);
            for (int lane = 0; lane < kLanes; ++lane) {
                const auto [low, high] = range_at(boxes, lane);
                survey.air |= GroupMask{low > 0} << (z * kLanes + lane);
                survey.solid |= GroupMask{high <= 0} << (z * kLanes + lane);
                survey.largest =
                    std::max(survey.largest, low <= 0 && high > 0 ? std::max(-low, high) : 0);
            }
        }
    });
    return survey;
}

}  // namespace karst
