#pragma once

namespace karst::studio {

/// The overlay that lists the controls. Its button clears `is_shown`.
void draw_help(bool& is_shown);

}  // namespace karst::studio
