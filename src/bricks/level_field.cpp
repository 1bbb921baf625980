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

/// Bounds the generator in rows of boxes that differ only in y.
template <class T>
class StackBounder {
public:
    explicit StackBounder(Simd simd) : flat_(simd), rest_(simd) {}

    /// Both arguments must outlive the calls of `bound`.
    void start(const XzSplit& sdf, BoxRow<T>& boxes) {
        tape_ = &sdf.rest();
        boxes_ = &boxes;
        low_ = {boxes.min[0].data(), boxes.min[1].data(), boxes.min[2].data()};
        high_ = {boxes.max[0].data(), boxes.max[1].data(), boxes.max[2].data()};
        if (sdf.shared_values() > 0) flat_.bound(sdf.flat(), low_, high_, kWidestVector);
        for (int n = 0; n < sdf.shared_values(); ++n) {
            low_[kFirstCachedInput + n] = flat_.low(sdf.flat().outputs[n]);
            high_[kFirstCachedInput + n] = flat_.high(sdf.flat().outputs[n]);
        }
    }

    /// Moves the boxes to these heights, and writes their ranges.
    void bound(double bottom, double top) {
        boxes_->min[1].fill(narrow<T>(bottom));
        boxes_->max[1].fill(narrow<T>(top));
        rest_.bound(*tape_, low_, high_, kWidestVector);
        std::copy_n(rest_.low(tape_->outputs[0]), kWidestVector, boxes_->low.begin());
        std::copy_n(rest_.high(tape_->outputs[0]), kWidestVector, boxes_->high.begin());
    }

private:
    Evaluator<T> flat_;
    Evaluator<T> rest_;
    Inputs<T> low_{};
    Inputs<T> high_{};
    const Tape* tape_ = nullptr;
    BoxRow<T>* boxes_ = nullptr;
};

}  // namespace

LevelField::LevelField(const Field& field, double voxel_size)
    : source_(field),
      program_(program_for_spacing(view_of(field).program, spacing_of(field, voxel_size))),
      view_{field.world(), *program_, view_of(field).edits, view_of(field).scratch},
      voxel_size_(voxel_size) {
    sdf_.split(view_.program.sdf, view_.world.optimizations.xz_caching);
}

Box LevelField::box_of(const Vec3l& first_brick, int side) const {
    const auto corner = [&](const Vec3l& brick) { return position_of_sample(brick * kBrickCells); };
    return {corner(first_brick), corner(first_brick + Vec3l{side, side, side})};
}

BrickContent LevelField::content_of(const Vec3l& first_brick, int side) const {
    return view_.in_precision([&]<class T>(T) {
        BoxRow<T> boxes = single_box<T>(box_of(first_brick, side), {});
        view_.borrow<BoxBounder<T>>()->bound(view_, boxes, 1, kMostShapesInSurvey);
        return content_in(range_at(boxes, 0));
    });
}

/// Each layer of the group is one row of boxes.
Survey LevelField::survey(const Vec3l& first_brick, int side, GroupMask wanted) const {
    constexpr int kLanes = kWidestVector;
    static_assert(kLanes == kGroupSide * kGroupSide);
    std::array<Vec3, kGroupSide + 1> planes;
    for (int i = 0; i <= kGroupSide; ++i)
        planes[i] = position_of_sample((first_brick + Vec3l{i, i, i} * side) * kBrickCells);
    Survey survey;
    view_.in_precision([&]<class T>(T) {
        const auto bounder = view_.borrow<BoxBounder<T>>();
        const auto generator = view_.borrow<StackBounder<T>>();
        BoxRow<T> boxes;
        for (int lane = 0; lane < kLanes; ++lane) {
            const int x = lane % kGroupSide, z = lane / kGroupSide;
            set_box(boxes, lane,
                    {{planes[x].x, 0, planes[z].z}, {planes[x + 1].x, 0, planes[z + 1].z}});
        }
        generator->start(sdf_, boxes);
        for (int y = 0; y < kGroupSide; ++y) {
            if ((wanted & slice_of_group(1, y)) == 0) continue;
            generator->bound(planes[y].y, planes[y + 1].y);
            bounder->bound(view_, boxes, kLanes, kMostShapesInSurvey, GeneratorRanges::Given);
            for (int lane = 0; lane < kLanes; ++lane) {
                const auto [low, high] = range_at(boxes, lane);
                const int index = lane / kGroupSide * kLanes + y * kGroupSide + lane % kGroupSide;
                survey.air |= GroupMask{low > 0} << index;
                survey.solid |= GroupMask{high <= 0} << index;
                survey.largest =
                    std::max(survey.largest, low <= 0 && high > 0 ? std::max(-low, high) : 0);
            }
        }
    });
    return survey;
}

}  // namespace karst
