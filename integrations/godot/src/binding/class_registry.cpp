#include "binding/class_registry.h"

#include <limits>
#include <list>
#include <memory>

#include "binding/property_list.h"

namespace gd {
namespace {

/// What Godot holds pointers into, for as long as the class is registered.
struct Registered {
    Class description;
    std::list<Method> methods;
};
std::list<Registered> classes;

/// What Godot knows as the instance of one of the classes.
struct Instance {
    std::unique_ptr<Object> object;
    const char* class_name;
    std::list<PropertyList> lent_lists;
};

Instance& instance_at(GDExtensionClassInstancePtr pointer) {
    return *static_cast<Instance*>(pointer);
}

/// Runs `work` on the object. After an exception, which is reported, the result is empty.
template <class Work>
auto guarded(GDExtensionClassInstancePtr pointer, const Work& work) noexcept {
    const Instance& instance = instance_at(pointer);
    using Result = decltype(work(*instance.object));
    try {
        return work(*instance.object);
    } catch (const std::exception& error) {
        instance.object->report(error.what(), instance.class_name);
        return Result();
    }
}

std::string text_of(GDExtensionConstStringNamePtr name) {
    return Variant::from_native(GDEXTENSION_VARIANT_TYPE_STRING_NAME, name).text();
}

/// Assigns to a value in the engine's own form.
void assign_native(Type type, void* target, const Variant& value) {
    if (type == GDEXTENSION_VARIANT_TYPE_OBJECT) {
        if (GDExtensionObjectPtr object = value.object()) api.ref_set_object(target, object);
        return;
    }
    if (api.destroy[type] != nullptr) api.destroy[type](target);
    value.to_native(type, target);
}

Variant result_of_failure(const Method& method, const std::exception& error) {
    if (!method.result || method.result->type == GDEXTENSION_VARIANT_TYPE_OBJECT) return {};
    if (method.result->type == GDEXTENSION_VARIANT_TYPE_FLOAT)
        return std::numeric_limits<double>::quiet_NaN();
    if (method.result->class_name != Traits<Status>::kClass)
        return Variant::construct(method.result->type);
    const auto* const failure = dynamic_cast<const Failure*>(&error);
    return failure != nullptr ? failure->status() : Status::InvalidParameter;
}

Variant run_method(const Method& method, GDExtensionClassInstancePtr pointer,
                   std::span<const Variant> arguments) {
    Object* const object = method.is_static ? nullptr : instance_at(pointer).object.get();
    try {
        return method.run(object, arguments);
    } catch (const std::exception& error) {
        std::string message = error.what();
        if (const auto* const bad = dynamic_cast<const BadArgument*>(&error))
            message = method.name + "(): " + method.arguments[bad->index].name + ": " + message;
        if (object != nullptr) {
            object->report(message, method.name.c_str());
        } else {
            push_error(message, method.name.c_str());
        }
        return result_of_failure(method, error);
    }
}

void call_with_variants(void* data, GDExtensionClassInstancePtr instance,
                        const GDExtensionConstVariantPtr* given, GDExtensionInt count,
                        GDExtensionVariantPtr result, GDExtensionCallError* error) {
    const Method& method = *static_cast<const Method*>(data);
    const auto most = static_cast<std::int32_t>(method.arguments.size());
    const auto least = most - static_cast<std::int32_t>(method.defaults.size());
    if (count < least || count > most) {
        *error = {count < least ? GDEXTENSION_CALL_ERROR_TOO_FEW_ARGUMENTS
                                : GDEXTENSION_CALL_ERROR_TOO_MANY_ARGUMENTS,
                  0, count < least ? least : most};
        return;
    }
    std::vector<Variant> arguments;
    arguments.reserve(method.arguments.size());
    for (std::int32_t i = 0; i < most; ++i) {
        arguments.push_back(i < count ? *static_cast<const Variant*>(given[i])
                                      : method.defaults[static_cast<std::size_t>(i - least)]);
    }
    error->error = GDEXTENSION_CALL_OK;
    *static_cast<Variant*>(result) = run_method(method, instance, arguments);
}

// Typed GDScript calls this one.
void call_with_natives(void* data, GDExtensionClassInstancePtr instance,
                       const GDExtensionConstTypePtr* given, GDExtensionTypePtr result) {
    const Method& method = *static_cast<const Method*>(data);
    std::vector<Variant> arguments(method.arguments.size());
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        // A null object may come as a null pointer.
        if (given[i] != nullptr)
            arguments[i] = Variant::from_native(method.arguments[i].type, given[i]);
    }
    const Variant value = run_method(method, instance, arguments);
    if (method.result && result != nullptr) assign_native(method.result->type, result, value);
}

GDExtensionObjectPtr create_instance(void* data, GDExtensionBool /*notifies*/) {
    static constexpr GDExtensionInstanceBindingCallbacks kNoCallbacks{};
    const Class& description = *static_cast<const Class*>(data);
    GDExtensionObjectPtr owner = api.classdb_construct_object(Name(description.base).get());
    auto* const instance =
        new Instance{std::unique_ptr<Object>(description.create(owner)), description.name};
    api.object_set_instance(owner, Name(description.name).get(), instance);
    api.object_set_instance_binding(owner, api.library, instance->object.get(), &kNoCallbacks);
    return owner;
}

GDExtensionBool give(const std::optional<Variant>& value, GDExtensionVariantPtr result) {
    if (value && result != nullptr) *static_cast<Variant*>(result) = *value;
    return value ? 1 : 0;
}

void add_property_callbacks(GDExtensionClassCreationInfo5& info) {
    info.set_func = [](void* at, const void* name, const void* value) -> GDExtensionBool {
        return guarded(at, [&](Object& object) {
            return object.set_own(text_of(name), *static_cast<const Variant*>(value));
        });
    };
    info.get_func = [](void* at, const void* name, void* result) {
        return guarded(at,
                       [&](Object& object) { return give(object.get_own(text_of(name)), result); });
    };
    info.property_get_revert_func = [](void* at, const void* name, void* result) {
        return guarded(
            at, [&](Object& object) { return give(object.default_of(text_of(name)), result); });
    };
    info.property_can_revert_func = [](void* at, const void* name) {
        return guarded(
            at, [&](Object& object) { return give(object.default_of(text_of(name)), nullptr); });
    };
    info.get_property_list_func = [](void* at,
                                     std::uint32_t* count) -> const GDExtensionPropertyInfo* {
        PropertyList& list = instance_at(at).lent_lists.emplace_back(
            guarded(at, [](Object& object) { return object.own_properties(); }));
        *count = list.size();
        return list.data();
    };
    info.free_property_list_func = [](void* at, const GDExtensionPropertyInfo*, std::uint32_t) {
        instance_at(at).lent_lists.pop_back();
    };
    info.validate_property_func = [](void* at,
                                     GDExtensionPropertyInfo* property) -> GDExtensionBool {
        if (instance_at(at).object->uses_property(text_of(property->name))) return 0;
        property->usage &= ~Hint::kShown;
        return 1;
    };
}

// The one virtual method that the classes override.
void add_warning_callbacks(GDExtensionClassCreationInfo5& info) {
    info.get_virtual_call_data_func = [](void* data, const void* name, std::uint32_t) {
        return text_of(name) == "_get_configuration_warnings" ? data : nullptr;
    };
    info.call_virtual_with_data_func = [](void* at, const void*, void*, const void* const*,
                                          void* result) {
        assign_native(Traits<Strings>::kType, result,
                      guarded(at, [](Object& object) { return object.configuration_warnings(); }));
    };
}

}  // namespace

void register_class(const Class& description) {
    GDExtensionClassCreationInfo5 info{};
    info.is_exposed = description.exposure == Exposure::Public ? 1 : 0;
    info.class_userdata = &classes.emplace_back(description).description;
    info.create_instance_func = create_instance;
    info.free_instance_func = [](void*, void* at) { delete &instance_at(at); };
    info.notification_func = [](void* at, std::int32_t what, GDExtensionBool) {
        guarded(at, [what](Object& object) { object.on_notification(Notification{what}); });
    };
    add_property_callbacks(info);
    add_warning_callbacks(info);
    api.classdb_register_extension_class5(api.library, Name(description.name).get(),
                                          Name(description.base).get(), &info);
}

void register_method(const char* class_name, Method method) {
    Method& kept = classes.back().methods.emplace_back(std::move(method));
    const Name name(kept.name);
    PropertyList arguments(kept.arguments);
    PropertyList result({{kept.result.value_or(Property())}});
    std::vector<GDExtensionClassMethodArgumentMetadata> metadata(kept.arguments.size());
    std::vector<GDExtensionVariantPtr> defaults;
    defaults.reserve(kept.defaults.size());
    for (Variant& value : kept.defaults) defaults.push_back(&value);
    const GDExtensionClassMethodInfo info{
        .name = name.get(),
        .method_userdata = &kept,
        .call_func = call_with_variants,
        .ptrcall_func = call_with_natives,
        .method_flags = kept.is_static ? std::uint32_t{GDEXTENSION_METHOD_FLAG_STATIC}
                                       : std::uint32_t{GDEXTENSION_METHOD_FLAG_NORMAL},
        .has_return_value = kept.result.has_value(),
        .return_value_info = result.data(),
        .argument_count = arguments.size(),
        .arguments_info = arguments.data(),
        .arguments_metadata = metadata.data(),
        .default_argument_count = static_cast<std::uint32_t>(defaults.size()),
        .default_arguments = defaults.data()};
    api.classdb_register_extension_class_method(api.library, Name(class_name).get(), &info);
}

void register_property(const char* class_name, const Property& property) {
    api.classdb_register_extension_class_property(
        api.library, Name(class_name).get(), PropertyList({&property, 1}).data(),
        Name("set_" + property.name).get(), Name("get_" + property.name).get());
}

void register_group(const char* class_name, const char* name, const char* prefix) {
    api.classdb_register_extension_class_property_group(api.library, Name(class_name).get(),
                                                        String(name).get(), String(prefix).get());
}

void register_signal(const char* class_name, const char* name,
                     const std::vector<Property>& arguments) {
    PropertyList list(arguments);
    api.classdb_register_extension_class_signal(api.library, Name(class_name).get(),
                                                Name(name).get(), list.data(), list.size());
}

void register_enum(const char* class_name, const char* name,
                   const std::vector<const char*>& values) {
    for (GDExtensionInt number = 0; const char* const value : values) {
        api.classdb_register_extension_class_integer_constant(
            api.library, Name(class_name).get(), Name(name).get(), Name(value).get(), number++, 0);
    }
}

void unregister_last_class() {
    api.classdb_unregister_extension_class(api.library,
                                           Name(classes.back().description.name).get());
    classes.pop_back();
}

void unregister_all_classes() {
    while (!classes.empty()) unregister_last_class();
}

}  // namespace gd
