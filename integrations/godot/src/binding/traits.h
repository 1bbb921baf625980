#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <string>
#include <vector>

#include "binding/variant.h"

// The C++ types that can pass to and from Godot.

namespace gd {

template <Type kOf>
struct OfType {
    static constexpr Type kType = kOf;
};

template <>
struct Traits<bool> : OfType<GDEXTENSION_VARIANT_TYPE_BOOL> {};
template <>
struct Traits<std::int64_t> : OfType<GDEXTENSION_VARIANT_TYPE_INT> {};
template <>
struct Traits<double> : OfType<GDEXTENSION_VARIANT_TYPE_FLOAT> {};
template <>
struct Traits<Vector2> : OfType<GDEXTENSION_VARIANT_TYPE_VECTOR2> {};
template <>
struct Traits<Vector3> : OfType<GDEXTENSION_VARIANT_TYPE_VECTOR3> {};
template <>
struct Traits<Vector3i> : OfType<GDEXTENSION_VARIANT_TYPE_VECTOR3I> {};
template <>
struct Traits<Vector4> : OfType<GDEXTENSION_VARIANT_TYPE_VECTOR4> {};
template <>
struct Traits<Color> : OfType<GDEXTENSION_VARIANT_TYPE_COLOR> {};
template <>
struct Traits<Aabb> : OfType<GDEXTENSION_VARIANT_TYPE_AABB> {};
template <>
struct Traits<Transform3D> : OfType<GDEXTENSION_VARIANT_TYPE_TRANSFORM3D> {};
template <>
struct Traits<Rid> : OfType<GDEXTENSION_VARIANT_TYPE_RID> {};

template <>
struct Traits<Variant> : OfType<GDEXTENSION_VARIANT_TYPE_NIL> {
    static Variant unwrap(const Variant& value) { return value; }
};

template <>
struct Traits<std::string> : OfType<GDEXTENSION_VARIANT_TYPE_STRING> {
    static Variant wrap(const std::string& text) { return Variant::from_text(text); }
    static std::string unwrap(const Variant& value) { return value.text(); }
};

/// Other integers are checked against their range.
template <std::integral T>
struct Traits<T> : OfType<GDEXTENSION_VARIANT_TYPE_INT> {
    static Variant wrap(T value) { return static_cast<std::int64_t>(value); }
    static T unwrap(const Variant& value) {
        const auto number = value.as<std::int64_t>();
        if (std::in_range<T>(number)) return static_cast<T>(number);
        throw Failure(Status::InvalidParameter, std::to_string(number) + " is not from " +
                                                    std::to_string(std::numeric_limits<T>::min()) +
                                                    " to " +
                                                    std::to_string(std::numeric_limits<T>::max()));
    }
};

/// The base of an enum's traits. Its values run from 0 to `kLast`.
template <class Enum, Literal kName, Enum kLast>
struct EnumTraits : OfType<GDEXTENSION_VARIANT_TYPE_INT> {
    static constexpr const char* kClass = kName.text;
    static Variant wrap(Enum value) { return static_cast<std::int64_t>(value); }
    static Enum unwrap(const Variant& value) {
        const auto number = value.as<std::int64_t>();
        if (number >= 0 && number <= static_cast<std::int64_t>(kLast))
            return static_cast<Enum>(number);
        throw Failure(Status::InvalidParameter, std::to_string(number) + " is no " + kClass);
    }
};

template <>
struct Traits<Status> : EnumTraits<Status, "Error", Status::InvalidParameter> {};

/// A `Variant` that scripts see as one type of container.
template <Type kOf>
struct Container {
    Variant value = Variant::construct(kOf);
};
using Array = Container<GDEXTENSION_VARIANT_TYPE_ARRAY>;
using Dictionary = Container<GDEXTENSION_VARIANT_TYPE_DICTIONARY>;

template <Type kOf>
struct Traits<Container<kOf>> : OfType<kOf> {
    static Variant wrap(const Container<kOf>& container) { return container.value; }
    static Container<kOf> unwrap(const Variant& value) { return {value.converted(kOf)}; }
};

/// A vector of plain data is copied to and from a packed array. `kItem` finds an item of that.
template <class T, Type kOf, auto kItem>
struct PackedTraits : OfType<kOf> {
    /// `fill` gets the first of `count` items, to write them all.
    template <class Fill>
    static Variant make(std::size_t count, const Fill& fill) {
        Variant packed = Variant::construct(kOf);
        packed.call<"resize">(count);
        if (count != 0) fill(static_cast<T*>(first_of(packed)));
        return packed;
    }
    static Variant wrap(const std::vector<T>& items) {
        return make(items.size(), [&](T* first) { std::ranges::copy(items, first); });
    }
    static std::vector<T> unwrap(const Variant& value) {
        Variant packed = value.converted(kOf);
        std::vector<T> items(packed.call<"size", std::size_t>());
        if (!items.empty())
            std::memcpy(static_cast<void*>(items.data()), first_of(packed),
                        items.size() * sizeof(T));
        return items;
    }

private:
    static void* first_of(Variant& packed) { return (api.*kItem)(api.content[kOf](&packed), 0); }
};

using Bytes = std::vector<std::byte>;
template <>
struct Traits<Bytes> : PackedTraits<std::byte, GDEXTENSION_VARIANT_TYPE_PACKED_BYTE_ARRAY,
                                    &Api::packed_byte_array_operator_index> {};
template <>
struct Traits<std::vector<std::int64_t>>
    : PackedTraits<std::int64_t, GDEXTENSION_VARIANT_TYPE_PACKED_INT64_ARRAY,
                   &Api::packed_int64_array_operator_index> {};
template <>
struct Traits<std::vector<float>>
    : PackedTraits<float, GDEXTENSION_VARIANT_TYPE_PACKED_FLOAT32_ARRAY,
                   &Api::packed_float32_array_operator_index> {};
template <>
struct Traits<std::vector<Vector3>>
    : PackedTraits<Vector3, GDEXTENSION_VARIANT_TYPE_PACKED_VECTOR3_ARRAY,
                   &Api::packed_vector3_array_operator_index> {};

using Strings = std::vector<std::string>;
template <>
struct Traits<Strings> : OfType<GDEXTENSION_VARIANT_TYPE_PACKED_STRING_ARRAY> {
    static Variant wrap(const Strings& texts) {
        Variant packed = Variant::construct(kType);
        for (const std::string& text : texts) packed.call<"append">(text);
        return packed;
    }
};

}  // namespace gd
