# Builds Karst's dependencies as static, position-independent libraries, for any target system.
# scripts/shipping.sh runs it. Debian's own static libraries cannot go into a shared library, and
# Debian's patches make several of the upstream builds shared-only, so the sources are listed here.
#
#   SOURCES    A folder of unpacked Debian source packages, each under its name.
#   PACKAGES   Those to build. Any that they need must be among them, or in the prefix already.
cmake_minimum_required(VERSION 3.25)
project(karst_static_dependencies LANGUAGES C CXX)

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_STANDARD 17)
add_compile_definitions(NDEBUG)
add_compile_options(-O2 -w -ffp-contract=off -ffunction-sections -fdata-sections
                    -ffile-prefix-map=${SOURCES}/=)
include_directories(${CMAKE_INSTALL_PREFIX}/include)

# In these helpers a relative path is within `source`, the folder of the package at hand.

# Headers go straight into the prefix, where the other packages' sources find them.
function(headers)
    list(TRANSFORM ARGN PREPEND ${source}/)
    file(COPY ${ARGN} DESTINATION ${CMAKE_INSTALL_PREFIX}/include)
endfunction()

# A static library from the files that match the patterns, or with none, a library of headers.
function(library name)
    cmake_parse_arguments(arg "" "" "FILES;DEFINE;OPTIONS" ${ARGN})
    if(arg_FILES)
        list(TRANSFORM arg_FILES PREPEND ${source}/ REGEX "^[^/]")
        file(GLOB files ${arg_FILES})
        add_library(${name} STATIC ${files})
        target_compile_definitions(${name} PRIVATE ${arg_DEFINE})
        target_compile_options(${name} PRIVATE ${arg_OPTIONS})
    else()
        add_library(${name} INTERFACE)
    endif()
    install(TARGETS ${name} EXPORT ${package} ARCHIVE DESTINATION lib INCLUDES DESTINATION include)
endfunction()

# Lets find_package(NAME) give the package's libraries, as NAME::library.
function(export_as name)
    install(EXPORT ${package} NAMESPACE ${name}:: FILE ${name}Config.cmake DESTINATION lib/cmake/${name})
endfunction()

# Installs the package's name, version and licence, which is the file or its text up to UNTIL.
function(licence file)
    cmake_parse_arguments(arg "" "UNTIL" "" ${ARGN})
    file(READ ${source}/${file} text)
    if(arg_UNTIL)
        string(FIND "${text}" "${arg_UNTIL}" end)
        string(SUBSTRING "${text}" 0 ${end} text)
    endif()
    file(STRINGS ${source}/debian/changelog release LIMIT_COUNT 1)
    string(REGEX MATCH "^[^)]*\\)" release "${release}")
    file(WRITE ${PROJECT_BINARY_DIR}/licences/${package} "Debian source package ${release}\n\n${text}")
endfunction()

function(add_highway)
    headers(hwy)
    library(hwy FILES hwy/abort.cc hwy/aligned_allocator.cc hwy/per_target.cc hwy/print.cc hwy/targets.cc)
    export_as(hwy)
    licence(LICENSE)
endfunction()

function(add_fmtlib)
    headers(include/fmt)
    library(fmt FILES src/format.cc)
    export_as(fmt)
    file(GLOB name RELATIVE ${source} ${source}/LICENSE*)
    licence(${name})
endfunction()

function(add_meshoptimizer)
    headers(src/meshoptimizer.h)
    library(meshoptimizer FILES src/*.cpp)
    export_as(meshoptimizer)
    licence(LICENSE.md)
endfunction()

function(add_zlib)
    headers(zlib.h zconf.h)
    library(z FILES adler32.c compress.c crc32.c deflate.c inf*.c trees.c uncompr.c zutil.c)
    licence(LICENSE)
endfunction()

function(add_libpng1.6)
    headers(png.h pngconf.h)
    configure_file(${source}/scripts/pnglibconf.h.prebuilt ${CMAKE_INSTALL_PREFIX}/include/pnglibconf.h
                   COPYONLY)
    library(png FILES png.c png[egmprsw]*.c pngtrans.c DEFINE PNG_ARM_NEON_OPT=0)
    licence(LICENSE)
endfunction()

function(add_tinyexr)
    headers(tinyexr.h)
    library(tinyexr FILES tinyexr.cc)
    export_as(tinyexr)
    target_link_libraries(tinyexr INTERFACE $<INSTALL_INTERFACE:$<INSTALL_PREFIX>/lib/libz.a>)
    licence(tinyexr.h UNTIL "// End of OpenEXR license")
endfunction()

function(add_libstb)
    headers(stb_image.h stb_image_write.h)
    file(WRITE ${PROJECT_BINARY_DIR}/stb.c "#include <stb_image.h>\n#include <stb_image_write.h>\n")
    library(stb FILES ${PROJECT_BINARY_DIR}/stb.c OPTIONS -fwrapv
            DEFINE STB_IMAGE_IMPLEMENTATION STB_IMAGE_WRITE_IMPLEMENTATION)
    licence(LICENSE)
endfunction()

function(add_sqlite3)
    # SQLite is compiled as one file, which its own tools join on the machine that builds.
    if(NOT EXISTS ${source}/sqlite3.c)
        execute_process(COMMAND sh -c "./configure --disable-tcl && make sqlite3.c" WORKING_DIRECTORY ${source}
                        COMMAND_ERROR_IS_FATAL ANY)
    endif()
    headers(sqlite3.h)
    library(sqlite3 FILES sqlite3.c OPTIONS -fno-strict-aliasing
            DEFINE SQLITE_OMIT_LOAD_EXTENSION SQLITE_OMIT_JSON SQLITE_OMIT_DEPRECATED HAVE_USLEEP
                   $<$<PLATFORM_ID:Linux>:HAVE_FDATASYNC>)
    licence(LICENSE.md)
endfunction()

function(add_libzstd)
    headers(lib/zstd.h lib/zstd_errors.h)
    library(zstd FILES lib/common/*.c lib/compress/*.c lib/decompress/*.c DEFINE ZSTD_DISABLE_ASM)
    licence(LICENSE)
endfunction()

function(add_lz4)
    headers(lib/lz4.h)
    library(lz4 FILES lib/lz4.c)
    licence(lib/LICENSE)
endfunction()

function(add_nlohmann-json3)
    headers(include/nlohmann)
    library(nlohmann_json)
    export_as(nlohmann_json)
    licence(LICENSE.MIT)
endfunction()

function(add_cli11)
    headers(include/CLI)
    library(CLI11)
    export_as(CLI11)
    licence(LICENSE)
endfunction()

# The last two are for tests, which spend too little time in them to be worth optimising.

function(add_googletest)
    headers(googletest/include/gtest googlemock/include/gmock)
    library(gtest FILES googletest/src/gtest-all.cc OPTIONS -O0 -I${source}/googletest)
    library(gmock FILES googlemock/src/gmock-all.cc OPTIONS -O0 -I${source}/googlemock)
    library(gmock_main FILES googlemock/src/gmock_main.cc OPTIONS -O0)
    target_link_libraries(gmock PUBLIC gtest)
    target_link_libraries(gmock_main PUBLIC gmock)
    export_as(GTest)
    licence(LICENSE)
endfunction()

function(add_tinygltf)
    headers(tiny_gltf.h)
    licence(LICENSE)
endfunction()

foreach(package IN LISTS PACKAGES)
    set(source ${SOURCES}/${package})
    cmake_language(CALL add_${package})
endforeach()
# Last, since a package's licence in the prefix is the sign that all of it is there.
install(DIRECTORY ${PROJECT_BINARY_DIR}/licences DESTINATION .)
