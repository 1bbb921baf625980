#include "eval/image_kernel.h"

#include <bit>
#include <cmath>
#include <limits>
#include <vector>

#include "base/glsl_writer.h"
#include "eval/scalar_kernel.h"

namespace karst {
namespace {

constexpr Range kEmpty{std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest()};

/// A whole number modulo `size`.
int wrapped(double whole, int size) {
    if (whole >= 0 && whole < size) return static_cast<int>(whole);
    const int rest = std::abs(whole) < 2e9 ? static_cast<int>(whole) % size
                                           : static_cast<int>(std::fmod(whole, size));
    return rest < 0 ? rest + size : rest;
}

/// Pixels `first` to `last` of one axis; empty if `last` is lower.
struct Run {
    int first = 0;
    int last = -1;
};

/// The pixels from `first` to `last + extra`, split where the image repeats.
std::array<Run, 2> runs(double first, double last, int extra, int size) {
    const double span = last - first + extra;
    if (span + 1 >= size) return {{{0, size - 1}, {}}};
    const int start = wrapped(first, size);
    const int beyond = static_cast<int>(span) - (size - start);
    if (beyond < 0) return {{{start, size + beyond}, {}}};
    return {{{start, size - 1}, {0, beyond}}};
}

/// The lowest and highest pixel of squares that double in size from level to level.
class Pyramid {
public:
    explicit Pyramid(Image image) : image_(std::move(image)) {
        for (int width = image_.width(), height = image_.height(); width > 1 || height > 1;) {
            const int below = static_cast<int>(levels_.size());
            Level level{(width + 1) / 2, {}};
            for (int y = 0; y < height; y += 2) {
                for (int x = 0; x < width; x += 2) {
                    const Range range = scan(below, {x, std::min(x + 1, width - 1)},
                                             {y, std::min(y + 1, height - 1)});
                    level.squares.push_back(
                        {static_cast<float>(range.low), static_cast<float>(range.high)});
                }
            }
            width = level.width;
            height = (height + 1) / 2;
            levels_.push_back(std::move(level));
        }
    }

    [[nodiscard]] const Image& image() const { return image_; }

    [[nodiscard]] double pixel(int x, int y) const {
        return image_.pixels()[static_cast<std::size_t>(y) * image_.width() + x];
    }

    /// Holds the pixels of a rectangle; reads at most 5 by 5 squares.
    [[nodiscard]] Range over(Run x, Run y) const {
        if (x.last < x.first || y.last < y.first) return kEmpty;
        const auto span = static_cast<unsigned>(std::max(x.last - x.first, y.last - y.first));
        const int level = static_cast<int>(std::bit_width(span / 4));
        return scan(level, {x.first >> level, x.last >> level},
                    {y.first >> level, y.last >> level});
    }

private:
    struct Level {
        int width;
        std::vector<std::array<float, 2>> squares;
    };

    [[nodiscard]] Range square(int level, int x, int y) const {
        if (level == 0) return {pixel(x, y), pixel(x, y)};
        const Level& source = levels_[level - 1];
        const auto [low, high] = source.squares[static_cast<std::size_t>(y) * source.width + x];
        return {low, high};
    }

    [[nodiscard]] Range scan(int level, Run x, Run y) const {
        Range range = kEmpty;
        for (int row = y.first; row <= y.last; ++row) {
            for (int column = x.first; column <= x.last; ++column) {
                range = hull(range, square(level, column, row));
            }
        }
        return range;
    }

    Image image_;
    std::vector<Level> levels_;
};

class ImageKernel final : public ScalarKernel<ImageKernel, 0, 1> {
public:
    ImageKernel(const Image& image, bool bilinear)
        : pyramid_(image), width_(image.width()), height_(image.height()), bilinear_(bilinear) {}

    [[nodiscard]] double at(double x, double y) const {
        const double left = pixel_of(x);
        const double top = pixel_of(y);
        const int column = wrapped(left, width_);
        const int row = wrapped(top, height_);
        if (!bilinear_) return pyramid_.pixel(column, row);
        const int next = column + 1 == width_ ? 0 : column + 1;
        const auto along = [&](int line) {
            return blend(pyramid_.pixel(column, line), pyramid_.pixel(next, line), x - left);
        };
        return blend(along(row), along(row + 1 == height_ ? 0 : row + 1), y - top);
    }

    /// A sample lies among the pixels that it reads.
    [[nodiscard]] Range over(Range x, Range y) const {
        const int extra = bilinear_ ? 1 : 0;
        Range range = kEmpty;
        for (const Run& columns : runs(pixel_of(x.low), pixel_of(x.high), extra, width_)) {
            for (const Run& rows : runs(pixel_of(y.low), pixel_of(y.high), extra, height_)) {
                range = hull(range, pyramid_.over(columns, rows));
            }
        }
        const bool is_small = x.high - x.low < 1 && y.high - y.low < 1;
        return bilinear_ && is_small ? within_pixels(x, y, range) : range;
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return glsl_fill("float value = karst_image_$0($1, uvec2($2, $3), p);",
                         {bilinear_ ? "bilinear" : "nearest", out.table(pyramid_.image().pixels()),
                          out.word(width_), out.word(height_)});
    }

    [[nodiscard]] int cost() const override { return bilinear_ ? 80 : 40; }

private:
    [[nodiscard]] double pixel_of(double x) const {
        return bilinear_ ? std::floor(x) : std::trunc(x);
    }

    /// For a box that crosses at most one line of pixel centres on each axis. A bilinear patch has
    /// its extremes at its corners; the margin covers the rounding of two blends.
    [[nodiscard]] Range within_pixels(Range x, Range y, Range pixels) const {
        Range range = kEmpty;
        for (const double row : {y.low, std::max(y.low, std::floor(y.high)), y.high}) {
            for (const double column : {x.low, std::max(x.low, std::floor(x.high)), x.high}) {
                const double value = at(column, row);
                range = hull(range, {value, value});
            }
        }
        const double margin = 1e-14 * std::max(-pixels.low, pixels.high);
        return {std::max(range.low - margin, pixels.low),
                std::min(range.high + margin, pixels.high)};
    }

    Pyramid pyramid_;
    int width_;
    int height_;
    bool bilinear_;
};

}  // namespace

KernelPtr make_image_kernel(const Image& image, bool bilinear) {
    return std::make_shared<ImageKernel>(image, bilinear);
}

Image blurred(const Image& image) {
    const auto pixel = [&](int x, int y) -> double {
        const auto row = static_cast<std::size_t>(wrapped(y, image.height()));
        return image.pixels()[row * image.width() + wrapped(x, image.width())];
    };
    std::vector<float> pixels;
    pixels.reserve(image.pixels().size());
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            const double sum =
                pixel(x, y) + pixel(x - 1, y) + pixel(x + 1, y) + pixel(x, y - 1) + pixel(x, y + 1);
            pixels.push_back(static_cast<float>(sum / 5));
        }
    }
    return {image.width(), image.height(), std::move(pixels)};
}

}  // namespace karst
