#pragma once

namespace karst::cli {

/// From now on, a signal that asks the program to end is only noted, and a closed standard output
/// is an error rather than a signal.
void defer_stop_signals();

[[nodiscard]] bool stop_was_requested();

/// If a signal was noted, ends the program by it, so that a shell stops its script too.
void obey_stop_signal();

}  // namespace karst::cli
