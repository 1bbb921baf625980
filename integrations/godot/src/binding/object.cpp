#include "binding/object.h"

namespace gd {

Variant Object::self() const {
    return Variant::from_native(GDEXTENSION_VARIANT_TYPE_OBJECT, static_cast<const void*>(&owner_));
}

void Object::report(const std::string& message, const char* where) { push_error(message, where); }

bool Object::update_warning(std::string& warning, const std::string& text) const {
    if (text == warning) return false;
    warning = text;
    self().call<"update_configuration_warnings">();
    return true;
}

Variant Object::callable(const char* method) const {
    return Variant::construct(GDEXTENSION_VARIANT_TYPE_CALLABLE, {self(), method});
}

void Object::follow_resource(const Variant& from, const Variant& to, const char* method) const {
    if (from == to) return;
    if (!from.is_nil()) from.call<"disconnect">("changed", callable(method));
    if (!to.is_nil()) to.call<"connect">("changed", callable(method));
}

Object* instance_of(const Variant& value) {
    GDExtensionObjectPtr object = value.object();
    if (object == nullptr) return nullptr;
    return static_cast<Object*>(api.object_get_instance_binding(object, api.library, nullptr));
}

bool is_editor() { return singleton<"Engine">().call<"is_editor_hint", bool>(); }

}  // namespace gd
