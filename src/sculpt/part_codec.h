#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "karst/geometry.h"
#include "sculpt/edit_codec.h"

// A type's stored form is given once, by an overload of `list_parts` that both a `Writer` and a
// `Reader` run. Saves and other players depend on these lists, so none may change: a later format
// only adds parts, under a test of `format`.

namespace karst::codec {

/// `const T&` for a writer and `T&` for a reader.
template <class Io, class T>
using Part = typename Io::template Reference<T>;

/// The number that stands for an alternative of a variant, wherever the variant lists it.
template <class T>
struct Tag {
    std::uint8_t number;
};

template <class T>
concept WholeNumber = std::is_integral_v<T> && !std::is_same_v<T, bool>;

class Writer {
public:
    template <class T>
    using Reference = const T&;

    explicit Writer(ByteWriter& out, bool writes_volumes = false)
        : bytes(out), holds_volumes(writes_volumes) {}

    template <class... T>
    void operator()(const T&... parts) {
        (write(parts), ...);
    }

    template <class Enum>
    void choice(Enum value, Enum /*last*/) {
        write(static_cast<std::uint8_t>(value));
    }

    template <class Variant, class... T>
    void one_of(const Variant& variant, Tag<T>... tags) {
        static_assert(sizeof...(T) == std::variant_size_v<Variant>, "each alternative needs a tag");
        const auto write_if_held = [&](const auto* held, std::uint8_t number) {
            if (held != nullptr) (*this)(number, *held);
        };
        (write_if_held(std::get_if<T>(&variant), tags.number), ...);
    }

    ByteWriter& bytes;
    bool holds_volumes;  ///< Otherwise a mesh has only the hash of its volume.
    int format = 1;

private:
    void write_whole(std::uint64_t value);
    void write_signed(std::int64_t value);
    void write(double value);
    void write(float value) { bytes.put(value); }
    void write(bool value) { bytes.put(static_cast<std::uint8_t>(value)); }
    void write(const std::string& text);

    template <class T>
    void write(const std::optional<T>& value) {
        write(value.has_value());
        if (value) write(*value);
    }

    template <class T>
    void write(const std::vector<T>& items) {
        write_whole(items.size());
        for (const T& item : items) write(item);
    }

    template <class T>
    void write(const std::map<std::string, T, std::less<>>& items) {
        write_whole(items.size());
        for (const auto& [name, item] : items) (*this)(name, item);
    }

    template <class T>
    void write(const Vector3<T>& v) {
        (*this)(v.x, v.y, v.z);
    }

    template <class T>
    void write(const T& value) {
        if constexpr (!WholeNumber<T>) {
            if constexpr (!std::is_empty_v<T>) list_parts(*this, value);
        } else if constexpr (std::is_signed_v<T>) {
            write_signed(value);
        } else {
            write_whole(value);
        }
    }
};

/// Lists grow only as their items arrive, so a false count cannot make it allocate much.
class Reader {
public:
    template <class T>
    using Reference = T&;

    explicit Reader(ByteReader& in, const VolumeLookup* lookup = nullptr)
        : bytes(in), volumes(lookup) {}

    template <class... T>
    void operator()(T&... parts) {
        (read(parts), ...);
    }

    /// A type with no default value has an overload of `read_new`, in place of `list_parts`.
    template <class T>
    [[nodiscard]] T next() {
        if constexpr (std::is_default_constructible_v<T>) {
            T value = T();
            read(value);
            return value;
        } else {
            return read_new(*this, std::type_identity<T>{});
        }
    }

    template <class Enum>
    void choice(Enum& value, Enum last) {
        const auto number = next<std::uint8_t>();
        expect(number <= static_cast<std::uint8_t>(last), "an unknown choice");
        value = static_cast<Enum>(number);
    }

    template <class Variant, class... T>
    void one_of(Variant& variant, Tag<T>... tags) {
        const auto number = next<std::uint8_t>();
        expect(((number == tags.number && (variant.template emplace<T>(next<T>()), true)) || ...),
               "a part of an unknown kind");
    }

    [[nodiscard]] std::vector<float> floats(std::uint64_t count);

    /// Throws `Error`, saying that the data has `fault`, unless the condition holds.
    static void expect(bool condition, const char* fault);

    ByteReader& bytes;
    const VolumeLookup* volumes;  ///< Null if a mesh holds its own volume.
    int format = 1;

private:
    [[nodiscard]] std::uint64_t read_whole();
    [[nodiscard]] std::int64_t read_signed();
    void read(double& value);
    void read(float& value) { value = bytes.get<float>(); }
    void read(bool& value);
    void read(std::string& text);

    template <class T>
    void read(std::optional<T>& value) {
        value = next<bool>() ? std::optional(next<T>()) : std::nullopt;
    }

    template <class T>
    void read(std::vector<T>& items) {
        items.clear();
        for (std::uint64_t left = read_whole(); left > 0; --left) items.push_back(next<T>());
    }

    template <class T>
    void read(std::map<std::string, T, std::less<>>& items) {
        for (std::uint64_t left = read_whole(); left > 0; --left) {
            auto name = next<std::string>();
            expect(items.empty() || items.rbegin()->first < name, "names out of order");
            items.emplace_hint(items.end(), std::move(name), next<T>());
        }
    }

    template <class T>
    void read(Vector3<T>& v) {
        (*this)(v.x, v.y, v.z);
    }

    template <class T>
    void read(T& value) {
        if constexpr (!WholeNumber<T>) {
            if constexpr (!std::is_empty_v<T>) list_parts(*this, value);
        } else if constexpr (std::is_signed_v<T>) {
            value = narrowed<T>(read_signed());
        } else {
            value = narrowed<T>(read_whole());
        }
    }

    template <class T>
    static T narrowed(auto wide) {
        expect(std::in_range<T>(wide), "a number out of range");
        return static_cast<T>(wide);
    }
};

}  // namespace karst::codec
