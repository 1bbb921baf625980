#include "support/shape_cases.h"

#include "support/random_edits.h"

namespace karst::testing {

std::vector<PrimitiveCase> primitive_cases() {
    const std::vector<Vec3> bends{{-5, -2, 1}, {-1, 3, -2}, {-1, 3, -2}, {2, -1, 3}, {6, 2, 0}};
    return {{"Sphere", shapes::Sphere{4.3}},
            {"Box", shapes::Box{{4.2, 2.1, 3.3}}},
            {"Cylinder", shapes::Cylinder{3.1, 4.4}},
            {"Capsule", shapes::Capsule{2.2, 3.1}},
            {"Torus", shapes::Torus{4.1, 1.7}},
            {"Plane", shapes::Plane{{1, 2, -0.5}, 1.3}},
            {"Mesh", shapes::Mesh{ball_volume()}},
            {"Cone", shapes::Cone{4.2, 3.3}},
            {"Wedge", shapes::Wedge{{4.2, 2.6, 3.1}}},
            {"StraightTube", shapes::Tube{{{1, 2, 3}, {6, -2, -1}}, 1.8}},
            {"BentTube", shapes::Tube{bends, 1.6}, false}};
}

std::vector<Shape> shapes_of(const Primitive& primitive) {
    std::vector<Shape> shapes;
    for (const Operation operation :
         {Operation::Union, Operation::Subtraction, Operation::Intersection}) {
        for (const double smoothness : {0.0, 2.0}) {
            Shape shape{.primitive = primitive,
                        .position = {0.3, -0.6, 0.2},
                        .operation = operation,
                        .smoothness = smoothness};
            shapes.push_back(shape);
            shape.rotation = {0.3, -0.5, 0.2, 0.7};
            shape.scale = 1.5;
            shape.material = 3;
            shapes.push_back(shape);
            shape.scale = 1;
            shape.axis_scale = {2, 0.75, 1.25};
            shapes.push_back(shape);
        }
    }
    return shapes;
}

}  // namespace karst::testing
