#pragma once

#include <span>
#include <string>

#include "karst/field.h"
#include "karst/storage.h"

// A save knows its generator by values at a few hundred points, not by its description. So it still
// opens when nodes are renamed or the precision rises, and it can tell C++ generators apart.

namespace karst {

[[nodiscard]] Bytes fingerprint_of(const Field& field);

struct Mismatch {
    std::string cause;      ///< Empty if the field has the same generator.
    bool is_fatal = false;  ///< Whether stored voxels could not be laid over it at all.
};

/// Throws `Error` if the fingerprint is damaged.
[[nodiscard]] Mismatch compare_generator(const Field& field,
                                         std::span<const std::byte> fingerprint);

}  // namespace karst
