#pragma once

#include <filesystem>

#include "io/files/file_source.h"
#include "karst/image_file.h"

namespace karst {

/// As the public `load_image`, from any source.
[[nodiscard]] Image load_image(FileSource& files, const std::filesystem::path& file,
                               const RawLayout& layout = {});

}  // namespace karst
