#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "binding/object.h"

// The untyped half of `ClassBuilder`: it hands classes to Godot, and takes Godot's calls. No
// exception gets from here to the engine.

namespace gd {

enum class Exposure { Public, Internal };

struct Class {
    const char* name;
    const char* base;
    Exposure exposure;
    Object* (*create)(GDExtensionObjectPtr owner);
};

/// An argument that is of the wrong type, or out of its type's range.
struct BadArgument : Failure {
    BadArgument(const Failure& cause, std::size_t position) : Failure(cause), index(position) {}
    std::size_t index;
};

struct Method {
    std::string name;
    std::vector<Property> arguments;
    std::vector<Variant> defaults;
    std::optional<Property> result;
    bool is_static = false;
    /// Gets every argument, the defaults included.
    std::function<Variant(Object*, std::span<const Variant>)> run;
};

void register_class(const Class& description);
void register_method(const char* class_name, Method method);
void register_property(const char* class_name, const Property& property);
void register_group(const char* class_name, const char* name, const char* prefix);
void register_signal(const char* class_name, const char* name,
                     const std::vector<Property>& arguments);
void register_enum(const char* class_name, const char* name,
                   const std::vector<const char*>& values);

/// Takes back the class that was registered last.
void unregister_last_class();
void unregister_all_classes();

}  // namespace gd
