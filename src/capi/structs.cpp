#include "capi/structs.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace karst::capi {
namespace {

/// Far above any struct to come; it catches most sizes that were never set.
constexpr std::uint32_t kLargestStruct = 4096;

}  // namespace

void check_struct_size(std::uint32_t size, std::size_t first_size, const char* name) {
    if (size >= first_size && size <= kLargestStruct) return;
    throw InvalidCall(fmt::format("the struct size of {} must be from {} to {} bytes, not {}", name,
                                  first_size, kLargestStruct, size));
}

void read_bytes(const void* from, std::span<std::byte> to, std::size_t first_size,
                const char* name) {
    if (from == nullptr) refuse_null(name);
    std::uint32_t size = 0;
    std::memcpy(&size, from, sizeof size);
    check_struct_size(size, first_size, name);
    const std::span given(static_cast<const std::byte*>(from), size);
    const std::size_t known = std::min(given.size(), to.size());
    if (std::ranges::any_of(given.subspan(known), [](std::byte b) { return b != std::byte{}; }))
        throw InvalidCall(fmt::format("{} sets a member that needs a newer release", name));
    std::memcpy(to.data(), from, known);
}

void write_bytes(std::span<const std::byte> from, void* to, std::uint32_t size) {
    std::memset(to, 0, size);
    std::memcpy(to, from.data(), std::min<std::size_t>(from.size(), size));
    std::memcpy(to, &size, sizeof size);
}

}  // namespace karst::capi
