#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "karst/camera.h"
#include "karst/render_settings.h"

// The values of the options that describe a view. Each throws `Error`, quoting the text.

namespace karst::cli {

[[nodiscard]] double parse_within(std::string_view text, double low, double high);
[[nodiscard]] Vec3 parse_point(std::string_view text);        ///< `x,y,z`
[[nodiscard]] PictureSize parse_size(std::string_view text);  ///< `1280x720`
/// The direction to the sun, from `AZIMUTH,HEIGHT` in degrees.
[[nodiscard]] Vec3 parse_sun(std::string_view text);
/// A material's name and its rule, from such as `snow:height=40..,slope=..35`.
[[nodiscard]] std::pair<std::string, MaterialRule> parse_rule(std::string_view text);

}  // namespace karst::cli
