// Imports the Voxel Tools save that it is given into an empty world, and fails if nothing comes.

#include <karst/voxel_tools.h>

int main(int argc, char** argv) {
    if (argc != 2) return 2;
    karst::Sculptor sculptor{karst::Field(karst::World{})};
    return karst::import_voxel_tools_save(argv[1], sculptor).changed_voxels > 0 ? 0 : 1;
}
