#include "stop_signals.h"

#include <atomic>
#include <csignal>

namespace karst::cli {
namespace {

std::atomic<int> g_stop_signal = 0;

void defer(int number) {
    const auto note = [](int received) { g_stop_signal = received; };
    if (std::signal(number, note) == SIG_IGN) std::signal(number, SIG_IGN);  // As under nohup.
}

}  // namespace

void defer_stop_signals() {
    defer(SIGINT);
    defer(SIGTERM);
#ifndef _WIN32
    defer(SIGHUP);
    std::signal(SIGPIPE, SIG_IGN);
#endif
}

bool stop_was_requested() { return g_stop_signal != 0; }

void obey_stop_signal() {
    if (!stop_was_requested()) return;
    std::signal(g_stop_signal, SIG_DFL);
    std::raise(g_stop_signal);
}

}  // namespace karst::cli
