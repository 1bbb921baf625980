#pragma once

#include <array>
#include <mutex>
#include <string>
#include <vector>

#include "karst/field.h"
#include "karst/karst.h"

struct karst_world {
    karst::Field field;

    /// The paths of each material's textures as UTF-8. They are made when first asked for, so that
    /// a snapshot costs no more than its field.
    mutable std::vector<std::array<std::string, 3>> textures;
    mutable std::once_flag has_textures;
};
