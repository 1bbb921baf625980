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

Survey LevelField::survey_first(int count, const Vec3l& first_brick, int side) const {
    constexpr int kLanes = kWidestVector;
    Survey survey;
    state_.in_precision([&]<class T>(T) {
        const auto bounder = state_.borrow<BoxBounder<T>>();
        for (int first = 0; first < count; first += kLanes) {
            const int lanes = std::min(kLanes, count - first);
            BoxRow<T> boxes;
            for (int lane = 0; lane < kLanes; ++lane) {
                const Vec3l offset = offset_in_group(first + std::min(lane, lanes - 1));
                set_box(boxes, lane, box_of(first_brick + offset * side, side));
            }
            bounder->bound(state_, boxes, lanes, kMostShapesInSurvey);
            for (int lane = 0; lane < lanes; ++lane) {
                const auto [low, high] = range_at(boxes, lane);
                const GroupMask bit = GroupMask{1} << (first + lane);
                if (low > 0) {
                    survey.air |= bit;
                } else if (high <= 0) {
                    survey.solid |= bit;
                } else {
                    survey.largest = std::max({survey.largest, -low, high});
                }
            }
        }
    });
    return survey;
}

BrickContent LevelField::content_of(const Vec3l& first_brick, int side) const {
    const Survey survey = survey_first(1, first_brick, side);
    if (survey.air != 0) return BrickContent::Air;
    return survey.solid != 0 ? BrickContent::Solid : BrickContent::Surface;
}

Survey LevelField::survey(const Vec3l& first_brick, int side) const {
    return survey_first(kGroupSize, first_brick, side);
}

}  // namespace karst
