#include <csignal>
#include <exception>
#include <new>

#include "arguments.h"
#include "console.h"

int main(int argc, char** argv) {
    using namespace karst::cli;
#ifdef _WIN32
    const PlainOutput output;
#endif
#ifdef SIGXFSZ
    std::signal(SIGXFSZ, SIG_IGN);  // A file that is too large is then an error like any other.
#endif
    try {
        parse_arguments(argc, argv)();
        return 0;
    } catch (const UsageError& error) {
        print_error(error.what());
        return 2;
    } catch (const std::bad_alloc&) {
        print_error("out of memory; a smaller --box or a higher --lod needs less");
        return 1;
    } catch (const std::exception& error) {
        print_error(error.what());
        return 1;
    }
}
