#include "io/files/text_file.h"

#include <gtest/gtest.h>

#include "karst/error.h"

namespace karst {
namespace {

using namespace std::string_literals;

TEST(DecodeText, GivesUtf8WithoutAMark) {
    const std::string expected = "a\xC3\xA9\xE5\xB1\xB1\xF0\x9F\x97\xBB";
    const std::string little = "a\0\xE9\0\x71\x5C\x3D\xD8\xFB\xDD"s;
    const std::string big = "\0a\0\xE9\x5C\x71\xD8\x3D\xDD\xFB"s;
    for (const std::string& bytes : {expected, "\xEF\xBB\xBF" + expected, little, big,
                                     "\xFF\xFE" + little, "\xFE\xFF" + big}) {
        EXPECT_EQ(decode_text(bytes), expected);
    }
}

TEST(DecodeText, RefusesBrokenUtf16) {
    EXPECT_THROW((void)decode_text("\xFF\xFEx"), Error);
    EXPECT_THROW((void)decode_text("\xFF\xFE\x3D\xD8"), Error);
}

}  // namespace
}  // namespace karst
