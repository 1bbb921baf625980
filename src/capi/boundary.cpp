#include "capi/boundary.h"

#include <fmt/core.h>

#include <array>
#include <cstdlib>
#include <limits>
#include <new>
#include <system_error>

#include "base/paths.h"
#include "karst/error.h"

namespace karst::capi {
namespace {

// Of a fixed size, so that reporting needs no memory and still works while a thread ends.
thread_local std::array<char, 4096> last_error;

void keep_message(std::string_view function, std::string_view message) {
    std::size_t length = 0;
    for (const std::string_view part :
         {function, std::string_view(function.empty() ? "" : ": "), message}) {
        std::size_t taken = part.copy(&last_error[length], last_error.size() - 1 - length);
        // What does not fit is cut between two characters.
        while (taken > 0 && taken < part.size() && (part[taken] & 0xC0) == 0x80) --taken;
        length += taken;
    }
    last_error[length] = '\0';
}

}  // namespace

// A message for the player names its cause; one for the programmer names the function too.
karst_status report_exception(std::string_view function) noexcept {
    try {
        throw;
    } catch (const Error& error) {
        keep_message({}, error.what());
        return KARST_FAILED;
    } catch (const std::system_error& error) {
        keep_message({}, error.what());
        return KARST_FAILED;
    } catch (const Cancelled& error) {
        keep_message({}, error.what());
        return KARST_CANCELLED;
    } catch (const InvalidCall& error) {
        keep_message(function, error.what());
        return KARST_INVALID_CALL;
    } catch (const std::bad_alloc&) {
        keep_message(function, "out of memory");
        return KARST_OUT_OF_MEMORY;
    } catch (const std::exception& error) {
        keep_message(function, error.what());
    } catch (...) {
        keep_message(function, "an unknown exception was thrown");
    }
    return KARST_INTERNAL_ERROR;
}

void refuse_null(const char* name) { throw InvalidCall(fmt::format("{} must not be null", name)); }

void refuse_number(const char* name, std::int64_t value, std::int64_t low, std::int64_t high) {
    throw InvalidCall(fmt::format("{} must be from {} to {}, not {}", name, low, high, value));
}

std::size_t checked_count(const void* first, std::uint64_t count, std::size_t element_size,
                          const char* name) {
    if (first == nullptr && count > 0) refuse_null(name);
    if (count > std::numeric_limits<std::ptrdiff_t>::max() / element_size)
        throw InvalidCall(fmt::format("{} cannot have {} elements", name, count));
    return static_cast<std::size_t>(count);
}

std::filesystem::path path_of(const char* utf8, const char* name) {
    return path_of_utf8(&required(utf8, name));
}

Buffer buffer_of(std::string_view text) {
    if (text.empty()) return nullptr;
    Buffer buffer(static_cast<char*>(std::calloc(text.size() + 1, 1)));
    if (!buffer) throw std::bad_alloc();
    text.copy(buffer.get(), text.size());
    return buffer;
}

Buffer buffer_of(std::span<const std::string> lines) {
    std::string text;
    for (const std::string& line : lines) text.append(text.empty() ? "" : "\n").append(line);
    return buffer_of(text);
}

}  // namespace karst::capi

uint32_t karst_version() { return KARST_VERSION; }
const char* karst_last_error() { return karst::capi::last_error.data(); }
void karst_free(void* buffer) { std::free(buffer); }
