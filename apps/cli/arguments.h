#pragma once

#include <functional>
#include <stdexcept>

namespace karst::cli {

/// A command line that makes no sense, whatever the files hold.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The work that a command line asks for, which may be to print help. Throws `UsageError`.
[[nodiscard]] std::function<void()> parse_arguments(int argc, const char* const* argv);

}  // namespace karst::cli
