#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "base/paths.h"
#include "karst/karst.h"

// What every function of the C API does at its edge: checking arguments, and turning exceptions
// into a status.

namespace karst::capi {

/// Becomes `KARST_INVALID_CALL`.
class InvalidCall : public std::logic_error {
public:
    using std::logic_error::logic_error;
};

/// Becomes `KARST_CANCELLED`.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("the job was cancelled") {}
};

/// Keeps the message of the exception being handled for this thread, and gives its status.
karst_status report_exception(std::string_view function) noexcept;

template <class Work>
karst_status guarded(const char* function, const Work& work) noexcept {
    try {
        work();
        return KARST_OK;
    } catch (...) {
        return report_exception(function);
    }
}

[[noreturn]] void refuse_null(const char* name);
[[noreturn]] void refuse_number(const char* name, std::int64_t value, std::int64_t low,
                                std::int64_t high);

template <class T>
T& required(T* pointer, const char* name) {
    if (pointer == nullptr) refuse_null(name);
    return *pointer;
}

/// For constants and indices.
template <class To>
To in_range(std::int64_t value, To last, const char* name) {
    const auto high = static_cast<std::int64_t>(last);
    if (value < 0 || value > high) refuse_number(name, value, 0, high);
    return static_cast<To>(value);
}

/// Refuses null for an array with elements, and a count that no array can have, such as -1.
std::size_t checked_count(const void* first, std::uint64_t count, std::size_t element_size,
                          const char* name);

template <class T>
std::span<T> array_of(T* first, std::uint64_t count, const char* name) {
    return {first, checked_count(first, count, sizeof(T), name)};
}

/// Sets the outputs that are there to null, before anything can fail.
template <class... T>
void clear(T**... outputs) {
    ((outputs != nullptr ? void(*outputs = nullptr) : void()), ...);
}

template <class T, class Value>
void set_optional(T* output, const Value& value) {
    if (output != nullptr) *output = static_cast<T>(value);
}

[[nodiscard]] std::filesystem::path path_of(const char* utf8, const char* name);

struct FreeBuffer {
    void operator()(void* buffer) const { karst_free(buffer); }
};
/// For the caller to free with `karst_free`.
using Buffer = std::unique_ptr<char, FreeBuffer>;

/// A copy with a zero after it; null for no text.
[[nodiscard]] Buffer buffer_of(std::string_view text);
/// With a line break between them.
[[nodiscard]] Buffer buffer_of(std::span<const std::string> lines);

inline void hand_over(Buffer buffer, char** output) {
    if (output != nullptr) *output = buffer.release();
}

}  // namespace karst::capi
