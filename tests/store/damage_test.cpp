#include <sqlite3.h>

#include "store/faulty_disk.h"
#include "store/records.h"
#include "store/row.h"

namespace karst::testing {
namespace {

class BadSave : public SaveFolder {
protected:
    BadSave() {
        put(*writable(), some_records(1));
        sound = folder.read("game.save");
    }

    void run_sql(const char* sql) const {
        sqlite3* connection = nullptr;
        sqlite3_open(file.string().c_str(), &connection);
        EXPECT_EQ(sqlite3_exec(connection, sql, nullptr, nullptr, nullptr), SQLITE_OK) << sql;
        sqlite3_close(connection);
    }

    void expect_refusal(const char* words) {
        const std::string before = folder.read("game.save");
        EXPECT_TRUE(mentions(error_of([&] { (void)writable(); }), {"game.save", words}));
        EXPECT_TRUE(mentions(error_of([&] { (void)read_only(); }), {"game.save", words}));
        EXPECT_TRUE(folder.read("game.save") == before);
        EXPECT_EQ(folder.file_count(), 1);
    }

    FaultyDisk quick_disk;
    std::string sound;
};

TEST_F(BadSave, OtherFilesAreRefused) {
    for (const std::string& text : {std::string("x"), std::string("{}"), std::string(9000, '\0')}) {
        folder.write("game.save", text);
        expect_refusal("not a Karst save");
    }
    for (const char* sql : {"CREATE TABLE scores (points)", "PRAGMA journal_mode = WAL"}) {
        remove(file);
        run_sql(sql);
        expect_refusal("not a Karst save");
    }
}

TEST_F(BadSave, ANewerFormatIsRefused) {
    run_sql("PRAGMA user_version = 2");
    expect_refusal("newer release: it has format 2");
}

TEST_F(BadSave, ARefusalLeavesTheLogOfACrashAlone) {
    ScratchFolder crashed;
    {
        const auto holder = read_only();
        run_sql("PRAGMA user_version = 2");
        crashed.copy_files_of(folder);
    }
    const std::string log = crashed.read("game.save-wal");
    ASSERT_FALSE(log.empty());
    EXPECT_TRUE(
        mentions(error_of([&] { (void)open_save_file(crashed / "game.save"); }), {"newer"}));
    EXPECT_TRUE(crashed.read("game.save") == sound);
    EXPECT_TRUE(crashed.read("game.save-wal") == log);
}

TEST_F(BadSave, TruncationsAreRefused) {
    for (std::size_t lost = 1; lost < sound.size(); lost += lost < 512 ? 511 : 512) {
        SCOPED_TRACE(lost);
        folder.write("game.save", sound.substr(0, sound.size() - lost));
        expect_refusal("damaged");
    }
}

TEST_F(BadSave, OverwrittenPagesAreRefused) {
    for (std::size_t at = 4096; at < sound.size(); at += 4096) {
        SCOPED_TRACE(at);
        for (const std::string& page :
             {std::string(4096, '\0'), std::string(4096, 'x'), sound.substr(at - 4096, 4096)}) {
            folder.write("game.save", std::string(sound).replace(at, 4096, page));
            expect_refusal("damaged");
        }
    }
}

TEST_F(BadSave, AFlippedBitIsRefusedOrHarmless) {
    Random random(1);
    int refused = 0;
    for (int round = 0; round < 400; ++round) {
        std::string bytes = sound;
        const int at = round < 110 ? round : random.below(static_cast<int>(bytes.size()));
        bytes[at] = static_cast<char>(bytes[at] ^ 1 << random.below(8));
        folder.write("game.save", bytes);
        const std::string error =
            error_of([&] { EXPECT_EQ(records_of(*read_only()), some_records(1)) << at; });
        refused += error == "no error" ? 0 : 1;
        EXPECT_TRUE(folder.read("game.save") == bytes) << at;
    }
    EXPECT_GT(refused, 100);
}

TEST_F(BadSave, LostMovedAndChangedRowsAreRefused) {
    for (const char* sql :
         {"DELETE FROM records_1 WHERE id = 7", "DELETE FROM records_2", "DROP TABLE records_1",
          "DELETE FROM manifest", "DROP TABLE manifest", "UPDATE manifest SET data = zeroblob(42)",
          "UPDATE records_1 SET id = 999 WHERE id = 7", "UPDATE records_1 SET data = NULL",
          "UPDATE records_2 SET size = 1 << 60", "PRAGMA user_version = 0",
          "REPLACE INTO records_1 SELECT * FROM records_2"}) {
        SCOPED_TRACE(sql);
        folder.write("game.save", sound);
        run_sql(sql);
        expect_refusal("damaged");
    }
}

TEST(StoredRow, TakesTheMemoryThatItsDataFillsNotThatItClaims) {
    store::Packer packer;
    Bytes buffer;
    Bytes value = some_bytes(1, 1000);
    value.resize(5 << 20);
    EXPECT_TRUE(
        std::ranges::equal(store::Unpacker().unpack(packer.pack({}, value), buffer), value));

    value.resize(2000);
    store::Row row = packer.pack({}, value);
    row.unpacked_size = row.data.size() << 15;
    buffer = Bytes();
    EXPECT_ANY_THROW((void)store::Unpacker().unpack(row, buffer));
    EXPECT_LT(buffer.capacity(), 2U << 20);

    // A frame whose one block, of 4 bytes, repeats a byte 2^21 - 1 times.
    const std::uint8_t frame[] = {0x28, 0xb5, 0x2f, 0xfd, 0, 0x58, 0xfb, 0xff, 0xff, 7};
    row = {.unpacked_size = (1 << 21) - 1, .data = std::as_bytes(std::span(frame))};
    EXPECT_ANY_THROW((void)store::Unpacker().unpack(row, buffer));
}

TEST_F(BadSave, AnOutdatedRowIsRefused) {
    run_sql("CREATE TABLE old AS SELECT * FROM records_1 WHERE id = 7");
    put(*writable(), some_records(2));
    run_sql("REPLACE INTO records_1 SELECT * FROM old");
    expect_refusal("damaged");
}

TEST_F(BadSave, ALargeFileShowsItsDamageWhenThatIsRead) {
    run_sql(
        "PRAGMA journal_mode = OFF; CREATE TABLE ballast AS SELECT zeroblob(65 << 20);"
        "DELETE FROM records_1 WHERE id = 7; UPDATE records_2 SET data = x'00' WHERE id = 0");
    const auto storage = read_only();
    EXPECT_EQ(storage->read({1, 6}), some_bytes(7, 60));
    EXPECT_TRUE(mentions(error_of([&] { (void)storage->read({1, 7}); }), {"199 records", "200"}));
    EXPECT_TRUE(mentions(error_of([&] { (void)storage->ids(1); }), {"game.save", "damaged"}));
    EXPECT_TRUE(mentions(error_of([&] { (void)storage->read({2, 0}); }), {"checksum"}));
}

}  // namespace
}  // namespace karst::testing
