// load_dll DLL SYMBOL: fails unless the DLL loads, exports the symbol and unloads.
#include <stdio.h>
#include <windows.h>

static int fail(const char* what, const char* name) {
    fprintf(stderr, "%s %s: Windows error %lu\n", what, name, GetLastError());
    return 1;
}

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    HMODULE library = LoadLibraryA(argv[1]);
    if (!library) return fail("Cannot load", argv[1]);
    if (!GetProcAddress(library, argv[2])) return fail("Cannot find", argv[2]);
    return FreeLibrary(library) ? 0 : fail("Cannot unload", argv[1]);
}
