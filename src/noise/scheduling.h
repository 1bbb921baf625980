#pragma once

// Include this first in a file whose loops are too long for the processor to reorder by itself.
// GCC then interleaves their independent chains, which speeds up 3D noise by 10 to 20% on x86.
// Before version 12 the pragma would also drop the command line's floating-point options.

#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12 && defined(__OPTIMIZE__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif
