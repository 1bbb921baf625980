#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "karst/error.h"
#include "karst/sculptor.h"

// What must hold for whatever the library accepts. A fault is thrown as `std::logic_error`.

namespace karst::fuzz {

void require(bool holds, const char* promise);

/// For work that the library may no longer refuse.
template <class Work>
auto must_succeed(const Work& work) {
    try {
        return work();
    } catch (const Error& error) {
        throw std::logic_error(std::string("refused after it was accepted: ") + error.what());
    }
}

/// Samples of each output around the places, having checked that they are finite and in range.
std::vector<double> checked_samples(const Field& field, std::span<const Vec3> places);

/// The same, around the origin, a distant place and the first modifiers.
std::vector<double> checked_samples(const Field& field);

/// Applies an edit, unless it is large enough to be slow. A refusal must change nothing, and
/// undoing must restore the terrain.
void apply_checked(Sculptor& sculptor, const Edit& edit);

/// Where the edit acts, if that is at one valid place; otherwise the origin.
[[nodiscard]] Vec3 place_of(const Edit& edit);

}  // namespace karst::fuzz
