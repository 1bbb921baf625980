#include "io/mesh_formats/read/words.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/reals.h"
#include "io/files/text_file.h"
#include "io/values/value.h"

namespace karst {
namespace {

bool is_blank(char c) { return c != '\n' && static_cast<unsigned char>(c) <= ' '; }

}  // namespace

Words::Words(std::string bytes) : text_(decode_text(std::move(bytes))) {
    for (std::size_t at = text_.find('\r'); at != std::string::npos; at = text_.find('\r', at))
        text_[at] = text_[at + 1] == '\n' ? ' ' : '\n';
}

bool Words::is_continuation() const {
    if (text_[at_] != '\\') return false;
    const std::size_t next = text_.find_first_not_of(" \t", at_ + 1);
    return next != std::string::npos && text_[next] == '\n';
}

std::string_view Words::next_on_line() {
    for (; at_ < text_.size(); ++at_) {
        if (is_continuation()) {
            at_ = text_.find('\n', at_);
        } else if (!is_blank(text_[at_])) {
            break;
        }
    }
    if (text_[at_] == '#') at_ = std::min(text_.find('\n', at_), text_.size());
    const std::size_t start = at_;
    while (static_cast<unsigned char>(text_[at_]) > ' ' && text_[at_] != '#' && !is_continuation())
        ++at_;
    return std::string_view(text_).substr(start, at_ - start);
}

std::string_view Words::next() {
    std::string_view word = next_on_line();
    while (word.empty() && at_ < text_.size()) {
        ++at_;
        word = next_on_line();
    }
    return word;
}

std::string_view Words::first_of_next_line() {
    at_ = std::min(text_.find('\n', at_), text_.size());
    return next();
}

double Words::number() {
    const std::string_view word = next_on_line();
    if (word.empty()) fail("a vertex needs three numbers");
    const char* end = word.data() + word.size();
    double value = 0;
    const auto result = parse_real(word.data() + (word.front() == '+' ? 1 : 0), end, value);
    if (result.ec != std::errc{} || result.ptr != end || !std::isfinite(value)) {
        const bool has_comma = word.find(',') != std::string_view::npos;
        fail(fmt::format("{} is not a finite number{}", in_quotes(word),
                         has_comma ? "; export with decimal points" : ""));
    }
    return value;
}

Vec3 Words::position() { return {number(), number(), number()}; }

void Words::fail(std::string_view problem) const {
    throw Error(fmt::format("line {}: {}", line_at(text_, at_), problem));
}

}  // namespace karst
