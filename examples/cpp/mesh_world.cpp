// Turns a world file into a mesh file: mesh_world hills.json hills.glb

#include <karst/mesh_file.h>
#include <karst/world_file.h>

#include <iostream>
#include <stdexcept>

int main(int argc, char** argv) try {
    if (argc != 3) throw std::invalid_argument("usage: mesh_world WORLD MESH");
    const karst::LoadedWorld loaded = karst::load_world(argv[1]);
    for (const auto& warning : loaded.warnings) std::cerr << warning << '\n';

    const karst::World& world = loaded.world;
    const karst::Field field(world);
    const karst::Box box = world.bounds.value_or(karst::Box{{-64, -64, -64}, {64, 64, 64}});
    const auto threads = karst::make_thread_pool();
    const auto meshes = karst::mesh_region(field, box, {}, {.executor = threads.get()});
    if (meshes.empty()) throw std::runtime_error("there is no surface in the region");

    for (const auto& warning : karst::save_meshes(meshes, world.materials, argv[2]))
        std::cerr << warning << '\n';
    std::cout << "wrote " << meshes.size() << " blocks to " << argv[2] << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
