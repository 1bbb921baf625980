// libFuzzer's entry points. It leaves options with two dashes, such as --target=NAME, to us.

#include <cstdint>
#include <span>

#include "targets.h"

namespace {

const karst::fuzz::Target* target = nullptr;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    constexpr std::string_view kOption = "--target=";
    std::string_view name;
    for (const std::string_view argument : std::span(*arguments, *count)) {
        if (argument.starts_with(kOption)) name = argument.substr(kOption.size());
    }
    target = &karst::fuzz::find_target(name);
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    (void)target->accepts({reinterpret_cast<const char*>(data), size});
    return 0;
}
// NOLINTEND(readability-identifier-naming)
