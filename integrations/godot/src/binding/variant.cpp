#include "binding/traits.h"

namespace gd {
namespace {

constexpr std::size_t kMostArguments = 8;

std::string utf8_of(GDExtensionConstStringPtr string) {
    std::string text(static_cast<std::size_t>(api.string_to_utf8_chars(string, nullptr, 0)), '\0');
    api.string_to_utf8_chars(string, text.data(), std::ssize(text));
    return text;
}

std::string name_of(Type type) {
    const String name("");  // An empty string owns nothing, so it can be overwritten.
    api.variant_get_type_name(type, name.get());
    return utf8_of(name.get());
}

std::array<GDExtensionConstVariantPtr, kMostArguments> pointers_to(
    std::span<const Variant> values) {
    std::array<GDExtensionConstVariantPtr, kMostArguments> pointers{};
    for (std::size_t i = 0; i < values.size(); ++i) pointers.at(i) = &values[i];
    return pointers;
}

}  // namespace

Variant Variant::from_native(Type type, const void* value) {
    if (type == GDEXTENSION_VARIANT_TYPE_NIL) return *static_cast<const Variant*>(value);
    Variant made;
    api.wrap[type](&made, const_cast<void*>(value));
    return made;
}

Variant Variant::from_text(std::string_view utf8) {
    return from_native(GDEXTENSION_VARIANT_TYPE_STRING, String(utf8).get());
}

Variant Variant::construct(Type type, std::initializer_list<Variant> arguments) {
    Variant made;
    GDExtensionCallError error{};
    api.variant_construct(type, &made, pointers_to(arguments).data(),
                          static_cast<std::int32_t>(arguments.size()), &error);
    if (error.error != GDEXTENSION_CALL_OK)
        throw Failure(Status::InvalidParameter, "cannot make a " + name_of(type) + " of that");
    return made;
}

Variant Variant::dictionary(std::initializer_list<std::pair<Variant, Variant>> entries) {
    Variant made = construct(GDEXTENSION_VARIANT_TYPE_DICTIONARY);
    for (const auto& [key, value] : entries) made.set(key, value);
    return made;
}

std::uint64_t Variant::object_id() const { return api.variant_get_object_instance_id(this); }

GDExtensionObjectPtr Variant::object() const {
    const std::uint64_t id = object_id();
    return id == 0 ? nullptr : api.object_get_instance_from_id(id);
}

Variant Variant::converted(Type wanted) const {
    if (type() == wanted) return *this;
    if (api.variant_can_convert_strict(type(), wanted) == 0) {
        throw Failure(Status::InvalidParameter,
                      "expected " + name_of(wanted) + ", but got " + name_of(type()));
    }
    return construct(wanted, {*this});
}

void Variant::to_native(Type wanted, void* value) const {
    if (type() != wanted) return converted(wanted).to_native(wanted, value);
    api.unwrap[wanted](value, const_cast<Variant*>(this));
}

std::string Variant::text() const {
    Variant string = converted(GDEXTENSION_VARIANT_TYPE_STRING);
    return utf8_of(api.content[GDEXTENSION_VARIANT_TYPE_STRING](&string));
}

Variant Variant::call_named(GDExtensionConstStringNamePtr method, const char* name,
                            std::span<const Variant> arguments) const {
    Variant result;
    GDExtensionCallError error{};
    api.variant_call(const_cast<Variant*>(this), method, pointers_to(arguments).data(),
                     std::ssize(arguments), &result, &error);
    if (error.error != GDEXTENSION_CALL_OK) {
        throw Failure(Status::InvalidParameter,
                      "Godot refused a call of " + std::string(name) + "() on " + name_of(type()));
    }
    return result;
}

Variant Variant::operator[](const Variant& key) const {
    Variant value;
    GDExtensionBool is_valid = 0;
    api.variant_get(this, &key, &value, &is_valid);
    return is_valid != 0 ? value : Variant();
}

void Variant::set(const Variant& key, const Variant& value) {
    GDExtensionBool is_valid = 0;
    api.variant_set(this, &key, &value, &is_valid);
    if (is_valid == 0)
        throw Failure(Status::InvalidParameter,
                      "Godot refused to set a part of " + name_of(type()));
}

std::vector<Variant> Variant::items() const {
    std::vector<Variant> all(call<"size", std::size_t>());
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = (*this)[i];
    return all;
}

}  // namespace gd
