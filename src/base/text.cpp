#include "base/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace karst {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
std::size_t typo_count(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older(b.size() + 1);
    std::vector<std::size_t> old(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(old);
        old.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t substitution = lower(a[i - 1]) == lower(b[j - 1]) ? 0 : 1;
            row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + substitution});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row.back();
}

/// "octaves" for "fractal_octaves", "Sphere" for "SdfSphere".
bool is_part_of(std::string_view word, std::string_view whole) {
    const auto same = [](char a, char b) { return lower(a) == lower(b); };
    return word.size() >= 3 && !std::ranges::search(whole, word, same).empty();
}

}  // namespace

bool equals_ignoring_case(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, {}, lower, lower);
}

std::string suggestion(std::string_view word, const std::vector<std::string_view>& candidates) {
    constexpr std::size_t kLongestWord = 100;
    if (word.size() > kLongestWord) return {};
    const std::size_t most_typos = (word.size() + 1) / 3;
    std::string_view best;
    std::size_t best_typos = kLongestWord;
    for (const std::string_view candidate : candidates) {
        const std::size_t typos = typo_count(word, candidate.substr(0, kLongestWord));
        if (typos < best_typos && (typos <= most_typos || is_part_of(word, candidate))) {
            best = candidate;
            best_typos = typos;
        }
    }
    return best.empty() ? std::string() : fmt::format("; did you mean \"{}\"?", best);
}

}  // namespace karst
