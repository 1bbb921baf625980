#include "karst/image.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "karst/error.h"

namespace karst {

Image::Image(int width, int height, std::vector<float> pixels, std::filesystem::path file)
    : width_(width),
      height_(height),
      pixels_(std::make_shared<const std::vector<float>>(std::move(pixels))),
      file_(std::move(file)) {
    const std::size_t count = pixels_->size();
    if (width < 1 || height < 1 ||
        count != static_cast<std::size_t>(width) * static_cast<std::size_t>(height)) {
        throw Error(fmt::format("{} pixels do not make a {} x {} image", count, width, height));
    }
    const auto bad = std::ranges::find_if(*pixels_, [](float v) { return !std::isfinite(v); });
    if (bad != pixels_->end()) {
        const auto index = bad - pixels_->begin();
        throw Error(fmt::format("pixel ({}, {}) is {}", index % width, index / width, *bad));
    }
}

bool operator==(const Image& a, const Image& b) {
    return a.width_ == b.width_ && (a.pixels_ == b.pixels_ || *a.pixels_ == *b.pixels_);
}

}  // namespace karst
