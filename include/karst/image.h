#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <vector>

namespace karst {

/// One channel of floats, row 0 first. Immutable; copies share the pixels.
class Image {
public:
    /// `file` is where the pixels came from, so that a saved world can refer to it; it is not read.
    /// Throws `Error` unless there are `width * height` pixels, at least one, all finite.
    Image(int width, int height, std::vector<float> pixels, std::filesystem::path file = {});

    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int height() const { return height_; }
    [[nodiscard]] std::span<const float> pixels() const { return *pixels_; }
    [[nodiscard]] const std::filesystem::path& file() const { return file_; }

    /// Compares sizes and pixels.
    friend bool operator==(const Image& a, const Image& b);

private:
    int width_;
    int height_;
    std::shared_ptr<const std::vector<float>> pixels_;
    std::filesystem::path file_;
};

}  // namespace karst
