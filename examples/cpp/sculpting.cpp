// Mines a hillside, reports what came out, and finds the hole again in the save. Then covers a hole
// with a lid, and slides that aside.

#include <karst/changes.h>
#include <karst/error.h>
#include <karst/expr.h>
#include <karst/queries.h>
#include <karst/save_file.h>
#include <karst/sculptor.h>

#include <cmath>
#include <cstdio>

namespace {

const karst::Ray kAim{.origin = {0, 100, 0}, .direction = {0, -1, 0}};

double depth(const karst::Field& field) {
    return karst::raycast(field, kAim).value_or(karst::Hit{}).distance;
}

/// A kept shape has an id, by which it can be modified or removed whatever has happened since.
bool try_a_lid(const karst::Field& world) {
    const karst::Vec3 mouth = kAim.origin + kAim.direction * depth(world);
    karst::Sculptor sculptor(world);
    sculptor.dig(mouth, 4);
    const double open = depth(sculptor.field());

    karst::Shape lid{.primitive = karst::shapes::Cylinder{5, 1}, .position = mouth};
    const karst::ShapeId id = sculptor.add(lid);
    const bool covers = depth(sculptor.field()) < open;
    lid.position.x += 12;
    sculptor.modify(id, lid);
    return covers && std::abs(depth(sculptor.field()) - open) < 0.1;
}

}  // namespace

int main() try {
    using namespace karst::expr;
    const karst::Field world({.generator = make_graph({.sdf = y - 30 * noise2d(x, z, {})})});

    double mined_to = 0;
    {
        karst::Sculptor sculptor(world, karst::open_save_file("mine.karst"));
        const karst::Field before = sculptor.field();
        // Each hole settles: it merges into the terrain, and costs the same however many follow.
        sculptor.begin_stroke();
        for (int swing = 0; swing < 3; ++swing) {
            if (const auto hit = karst::raycast(sculptor.field(), kAim))
                sculptor.dig(hit->position, 3);
        }
        sculptor.end_stroke();
        for (const auto& [material, change] : karst::measure_volumes(before, sculptor.field()))
            std::printf("mined %.0f of material %d\n", change.removed, material);
        mined_to = depth(sculptor.field());
        sculptor.flush();
    }

    karst::Sculptor tomorrow(world, karst::open_save_file("mine.karst"));
    const bool is_still_there = depth(tomorrow.field()) == mined_to;
    tomorrow.undo();
    std::printf("the hole was %.1f deep, and is filled in again\n",
                mined_to - depth(tomorrow.field()));
    return is_still_there && try_a_lid(world) ? 0 : 1;
} catch (const karst::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
