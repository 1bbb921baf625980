#include "noise/plan.h"

#include <algorithm>
#include <cmath>

namespace karst {

std::vector<Octave> make_octaves(int count, double frequency, double lacunarity, double gain,
                                 double amplitude) {
    double total = 0;
    for (int octave = 0; octave < count; ++octave) total = total * std::abs(gain) + 1;

    std::vector<Octave> octaves;
    double weight = amplitude / total;
    for (int octave = 0; octave < count; ++octave) {
        // A frequency that is zero or infinite as a float would make NaN of some position or
        // radius.
        const double held = std::copysign(std::clamp(std::abs(frequency), 1e-20, 1e30), frequency);
        octaves.push_back({held, static_cast<float>(weight)});
        frequency *= lacunarity;
        weight *= gain;
    }
    return octaves;
}

}  // namespace karst
