#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "binding/api.h"
#include "binding/types.h"

namespace gd {

/// A string literal as a template argument.
template <std::size_t N>
struct Literal {
    constexpr Literal(const char (&letters)[N]) { std::copy_n(letters, N, text); }
    char text[N]{};
};

/// Godot's `String` or `StringName`, for the functions of the C interface that take one.
template <Type kType>
class Text {
public:
    explicit Text(std::string_view utf8) {
        if constexpr (kType == GDEXTENSION_VARIANT_TYPE_STRING) {
            api.string_new_with_utf8_chars_and_len2(get(), utf8.data(),
                                                    static_cast<GDExtensionInt>(utf8.size()));
        } else {
            api.string_name_new_with_utf8_chars_and_len(get(), utf8.data(),
                                                        static_cast<GDExtensionInt>(utf8.size()));
        }
    }
    ~Text() { api.destroy[kType](get()); }
    Text(const Text&) = delete;
    Text& operator=(const Text&) = delete;

    [[nodiscard]] void* get() const { return static_cast<void*>(&handle_); }

private:
    mutable void* handle_ = nullptr;
};
using String = Text<GDEXTENSION_VARIANT_TYPE_STRING>;
using Name = Text<GDEXTENSION_VARIANT_TYPE_STRING_NAME>;

/// A `StringName` that is made once, and lives as long as the engine.
template <Literal kName>
GDExtensionConstStringNamePtr interned() {
    static void* const handle = [] {
        void* made = nullptr;
        api.string_name_new_with_latin1_chars(static_cast<void*>(&made), kName.text, 1);
        return made;
    }();
    return static_cast<const void*>(&handle);
}

/// How a C++ type appears in Godot. Each has `kType`, and those that are not plain data have
/// `wrap` and `unwrap`. Objects and enums also have `kClass`.
template <class T>
struct Traits;

/// Any value of Godot's. Arrays, dictionaries and objects are shared, as in GDScript, and an object
/// that counts references is kept alive. Its functions throw `Failure` on a value of another type.
class Variant {
public:
    Variant() = default;
    template <class T>
        requires(!std::same_as<T, Variant> && requires { Traits<T>::kType; })
    Variant(const T& value) {
        if constexpr (requires { Traits<T>::wrap(value); }) {
            *this = Traits<T>::wrap(value);
        } else {
            *this = from_native(Traits<T>::kType, &value);
        }
    }
    Variant(const char* text) : Variant(from_text(text)) {}
    Variant(const Variant& other) { api.variant_new_copy(this, &other); }
    Variant(Variant&& other) noexcept : words_(std::exchange(other.words_, {})) {}
    Variant& operator=(Variant other) noexcept {
        std::swap(words_, other.words_);
        return *this;
    }
    ~Variant() {
        if (words_[0] != 0) api.variant_destroy(this);
    }

    /// From a pointer to the engine's own form of a value.
    [[nodiscard]] static Variant from_native(Type type, const void* value);
    [[nodiscard]] static Variant from_text(std::string_view utf8);
    /// Calls one of the type's constructors, as `Callable(object, "method")` does.
    [[nodiscard]] static Variant construct(Type type,
                                           std::initializer_list<Variant> arguments = {});
    [[nodiscard]] static Variant dictionary(
        std::initializer_list<std::pair<Variant, Variant>> entries = {});

    [[nodiscard]] Type type() const { return api.variant_get_type(this); }
    /// True of a null object too, as `== null` is in GDScript.
    [[nodiscard]] bool is_nil() const {
        return type() == GDEXTENSION_VARIANT_TYPE_NIL ||
               (type() == GDEXTENSION_VARIANT_TYPE_OBJECT && object_id() == 0);
    }
    /// Null unless it holds an object that is still alive.
    [[nodiscard]] GDExtensionObjectPtr object() const;
    [[nodiscard]] std::uint64_t object_id() const;

    template <class T>
    [[nodiscard]] T as() const {
        if constexpr (requires { Traits<T>::unwrap(*this); }) {
            return Traits<T>::unwrap(*this);
        } else {
            T value{};
            to_native(Traits<T>::kType, &value);
            return value;
        }
    }
    /// Constructs the engine's own form of the value, as that type, in raw memory.
    void to_native(Type type, void* value) const;
    [[nodiscard]] Variant converted(Type type) const;
    [[nodiscard]] std::string text() const;

    /// Calls a method of the object or value.
    template <Literal kMethod, class Result = Variant, class... Arguments>
    Result call(const Arguments&... arguments) const {
        const std::array<Variant, sizeof...(Arguments)> values{Variant(arguments)...};
        const Variant result = call_named(interned<kMethod>(), kMethod.text, values);
        return result.as<Result>();
    }

    /// An item of an array or a dictionary, or a property of an object; nil if there is none.
    [[nodiscard]] Variant operator[](const Variant& key) const;
    void set(const Variant& key, const Variant& value);
    /// Those of an array of any kind.
    [[nodiscard]] std::vector<Variant> items() const;

    friend bool operator==(const Variant& a, const Variant& b) {
        return api.variant_hash_compare(&a, &b) != 0;
    }

private:
    Variant call_named(GDExtensionConstStringNamePtr method, const char* name,
                       std::span<const Variant> arguments) const;

    // All zero is nil, and Godot moves variants by copying their bytes.
    std::array<std::uint64_t, 3> words_{};
};

/// One of the engine's singletons, such as `RenderingServer`.
template <Literal kName>
const Variant& singleton() {
    // Never destroyed: the engine is gone before this library's statics are.
    static const auto* const kept = [] {
        GDExtensionObjectPtr object = api.global_get_singleton(interned<kName>());
        return new Variant(Variant::from_native(GDEXTENSION_VARIANT_TYPE_OBJECT,
                                                static_cast<const void*>(&object)));
    }();
    return *kept;
}

template <Literal kClass, Literal kMethod, class Result = Variant, class... Arguments>
Result call_static(const Arguments&... arguments) {
    return singleton<"ClassDB">().call<"class_call_static", Result>(kClass.text, kMethod.text,
                                                                    arguments...);
}

}  // namespace gd
