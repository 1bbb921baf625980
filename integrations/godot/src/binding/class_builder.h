#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "binding/class_registry.h"

namespace gd {

template <class T>
[[nodiscard]] Property property_of(std::string name = {}, Hint hint = {}) {
    using Value = std::remove_cvref_t<T>;
    Property property{std::move(name), Traits<Value>::kType, {}, std::move(hint)};
    if constexpr (requires { Traits<Value>::kClass; }) {
        property.class_name = Traits<Value>::kClass;
        if constexpr (!std::is_enum_v<Value>) {
            property.hint.kind = Hint::Resource;
            if (property.hint.text.empty()) property.hint.text = property.class_name;
        }
    }
    return property;
}

/// Makes the class `T` and its members known to Godot, with the types that they have in C++.
/// An exception from a method is reported, and the script gets a `Status`, NaN or an empty value.
template <class T>
class ClassBuilder {
public:
    using Names = std::vector<const char*>;
    using Defaults = std::vector<Variant>;  ///< Of the last arguments.

    explicit ClassBuilder(Exposure exposure = Exposure::Public) {
        register_class({T::kClass, T::kBase, exposure,
                        [](GDExtensionObjectPtr owner) -> Object* { return new T(owner); }});
    }

    /// `function` takes a `T&` and then the script's arguments.
    template <class Function>
        requires(!std::is_member_function_pointer_v<Function>)
    void method(const char* name, Function function, const Names& names = {},
                Defaults defaults = {}) {
        add(name, std::function(std::move(function)), names, std::move(defaults));
    }
    template <class Result, class... Arguments>
    void method(const char* name, Result (T::*member)(Arguments...), const Names& names = {},
                Defaults defaults = {}) {
        add(name, std::function<Result(T&, Arguments...)>(member), names, std::move(defaults));
    }

    template <class Result, class... Arguments>
    void static_method(const char* name, Result (*function)(Arguments...), const Names& names) {
        Method made = describe<Result, Arguments...>(name, names, {});
        made.is_static = true;
        made.run = [function](Object*, std::span<const Variant> values) {
            return run<Result, Arguments...>(function, values,
                                             std::index_sequence_for<Arguments...>());
        };
        register_method(T::kClass, std::move(made));
    }

    /// A property, with the methods `get_NAME` and `set_NAME`.
    template <class Getter, class Setter>
    void property(const std::string& name, Getter get, Setter set, Hint hint = {}) {
        method(("get_" + name).c_str(), get);
        method(("set_" + name).c_str(), set, {"value"});
        register_property(T::kClass,
                          property_of<std::invoke_result_t<Getter, T&>>(name, std::move(hint)));
    }

    /// A property that is a member of `T::settings()`, and is changed through `T::configure`.
    template <class Value, class Settings>
    void setting(const std::string& name, Value Settings::* member, Hint hint = {}) {
        const auto set = [member](T& object, const Value& value) {
            Settings settings = object.settings();
            settings.*member = value;
            object.configure(settings);
        };
        property(
            name, [member](T& object) { return object.settings().*member; }, set, std::move(hint));
    }

    /// A heading in the inspector, over the properties that follow and start with `prefix`.
    void group(const char* name, const char* prefix = "") {
        register_group(T::kClass, name, prefix);
    }

    void signal(const char* name, const std::vector<Property>& arguments = {}) {
        register_signal(T::kClass, name, arguments);
    }

    /// Its values count from 0.
    void enumeration(const char* name, const Names& values) {
        register_enum(T::kClass, name, values);
    }

private:
    template <class Result, class... Arguments>
    static Method describe(const char* name, const Names& names, Defaults defaults) {
        [[maybe_unused]] std::size_t next = 0;
        Method made{.name = name,
                    .arguments = {property_of<Arguments>(names.at(next++))...},
                    .defaults = std::move(defaults)};
        if constexpr (!std::is_void_v<Result>) made.result = property_of<Result>();
        return made;
    }

    template <class Argument>
    static auto argument(std::span<const Variant> values, std::size_t index) {
        try {
            return values[index].as<std::remove_cvref_t<Argument>>();
        } catch (const Failure& failure) {
            throw BadArgument(failure, index);
        }
    }

    template <class Result, class... Arguments, class Function, std::size_t... kIndex>
    static Variant run(const Function& function, [[maybe_unused]] std::span<const Variant> values,
                       std::index_sequence<kIndex...>) {
        if constexpr (std::is_void_v<Result>) {
            function(argument<Arguments>(values, kIndex)...);
            return {};
        } else {
            return function(argument<Arguments>(values, kIndex)...);
        }
    }

    template <class Result, class... Arguments>
    void add(const char* name, std::function<Result(T&, Arguments...)> function, const Names& names,
             Defaults defaults) {
        Method made = describe<Result, Arguments...>(name, names, std::move(defaults));
        made.run = [function = std::move(function)](Object* object,
                                                    std::span<const Variant> values) {
            const auto bound = [&](const auto&... arguments) -> Result {
                return function(static_cast<T&>(*object), arguments...);
            };
            return run<Result, Arguments...>(bound, values,
                                             std::index_sequence_for<Arguments...>());
        };
        register_method(T::kClass, std::move(made));
    }
};

}  // namespace gd
