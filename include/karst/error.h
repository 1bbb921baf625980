#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace karst {

/// What Karst throws on bad input or a failed operation. `what()` is one message, ready to show.
class Error : public std::runtime_error {
public:
    explicit Error(const std::string& message, std::string node = {})
        : std::runtime_error(message), node_(std::move(node)) {}

    /// The graph node at fault, or empty. The message names it too.
    [[nodiscard]] const std::string& node() const noexcept { return node_; }

private:
    std::string node_;
};

}  // namespace karst
