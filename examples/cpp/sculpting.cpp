// Mines a hillside, reports what came out, and finds the hole again in the save.

#include <karst/changes.h>
#include <karst/error.h>
#include <karst/expr.h>
#include <karst/queries.h>
#include <karst/save_file.h>
#include <karst/sculptor.h>

#include <cstdio>

int main() try {
    using namespace karst::expr;
    const karst::Field world({.generator = make_graph({.sdf = y - 30 * noise2d(x, z, {})})});
    const karst::Ray aim{.origin = {0, 100, 0}, .direction = {0, -1, 0}};
    const auto depth = [&](const karst::Field& field) {
        return karst::raycast(field, aim).value_or(karst::Hit{}).distance;
    };

    double mined_to = 0;
    {
        karst::Sculptor sculptor(world, karst::open_save_file("mine.karst"));
        const karst::Field before = sculptor.field();
        sculptor.begin_stroke();
        for (int swing = 0; swing < 3; ++swing) {
            if (const auto hit = karst::raycast(sculptor.field(), aim))
                sculptor.dig_sphere(hit->position, 3);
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
    return is_still_there ? 0 : 1;
} catch (const karst::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
