#pragma once

// KARST_ASSERT(condition) states an invariant. Builds with tests stop where it does not hold; other
// builds do not evaluate it. Only the core's own sources use it, never a header that others read.

#ifdef KARST_ASSERTIONS

#include <cstdio>
#include <cstdlib>

namespace karst {

[[noreturn]] inline void fail_assertion(const char* file, int line, const char* condition) {
    std::fprintf(stderr, "%s:%d: an invariant is broken: %s\n", file, line, condition);
    std::abort();
}

}  // namespace karst

#define KARST_ASSERT(condition) \
    ((condition) ? void() : ::karst::fail_assertion(__FILE__, __LINE__, #condition))

#else

#define KARST_ASSERT(condition) static_cast<void>(false && (condition))

#endif
