#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "binding/traits.h"

namespace gd {

/// How the inspector shows a property: Godot's `PropertyHint`, its text, and `PropertyUsageFlags`.
struct Hint {
    enum Kind : std::uint32_t {
        None = 0,
        Range = 1,
        Enum = 2,
        RenderLayers = 10,
        PhysicsLayers = 11,
        Resource = 17,
        FilePath = 44,
    };
    static constexpr std::uint32_t kStored = 2;
    static constexpr std::uint32_t kShown = 4;

    Kind kind = None;
    std::string text;
    std::uint32_t usage = kStored | kShown;
};

/// A property, an argument or a result, as Godot lists it.
struct Property {
    std::string name;
    Type type = GDEXTENSION_VARIANT_TYPE_NIL;
    std::string class_name;  ///< Of an object or an enum.
    Hint hint;
};

/// The values of Godot's `NOTIFICATION_` constants.
enum class Notification : std::int32_t {
    EnterTree = 10,
    ExitTree = 11,
    ChildOrderChanged = 24,
    InternalProcess = 25,
    InternalPhysicsProcess = 26,
    EnterWorld = 41,
    ExitWorld = 42,
    VisibilityChanged = 43,
    LocalTransformChanged = 44,
    TransformChanged = 2000,
    ApplicationPaused = 2015,
};

/// The C++ half of an object of one of the addon's classes. The engine's half owns it. A class has
/// `kClass` and `kBase`, which are names, and is made known with a `ClassBuilder`.
class Object {
public:
    explicit Object(GDExtensionObjectPtr owner) : owner_(owner) {}
    virtual ~Object() = default;
    Object(const Object&) = delete;
    Object& operator=(const Object&) = delete;

    /// The engine's half. A resource must not call this while it is being made or destroyed: the
    /// result counts as a reference.
    [[nodiscard]] Variant self() const;

    virtual void on_notification(Notification /*what*/) {}
    /// Told of each exception that a call from Godot ended with. It prints the message.
    virtual void report(const std::string& message, const char* where);
    [[nodiscard]] virtual Strings configuration_warnings() { return {}; }

    /// Whether a property of the class means anything in this object's state.
    [[nodiscard]] virtual bool uses_property(const std::string& /*name*/) const { return true; }

    // Properties that this object has beside those of its class. For any other name the three
    // functions below give nothing, or false.
    [[nodiscard]] virtual std::vector<Property> own_properties() { return {}; }
    [[nodiscard]] virtual std::optional<Variant> get_own(const std::string& /*name*/) { return {}; }
    [[nodiscard]] virtual std::optional<Variant> default_of(const std::string& /*name*/) {
        return {};
    }
    virtual bool set_own(const std::string& /*name*/, const Variant& /*value*/) { return false; }

protected:
    /// Sets the text of one of a node's configuration warnings. True if that has changed.
    bool update_warning(std::string& warning, const std::string& text) const;
    [[nodiscard]] Variant callable(const char* method) const;
    /// Has `method` called when `to` changes, and no longer when `from` does. Either may be nil.
    void follow_resource(const Variant& from, const Variant& to, const char* method) const;

private:
    GDExtensionObjectPtr owner_;
};

/// Null unless the value is a living object of one of the addon's classes.
[[nodiscard]] Object* instance_of(const Variant& value);

[[nodiscard]] bool is_editor();

/// One of the engine's classes, for `Ref`.
template <Literal kName>
struct EngineClass {
    static constexpr const char* kClass = kName.text;
};

/// A resource of one class, or null.
template <class T>
class Ref {
public:
    Ref() = default;
    explicit Ref(const Variant& value) {
        if (value.object() == nullptr) return;
        if (!value.call<"is_class", bool>(T::kClass)) {
            throw Failure(Status::InvalidParameter, "expected " + std::string(T::kClass) +
                                                        ", but got " +
                                                        value.call<"get_class">().text());
        }
        value_ = value;
    }
    [[nodiscard]] static Ref make() {
        return Ref(singleton<"ClassDB">().call<"instantiate">(T::kClass));
    }

    [[nodiscard]] const Variant& value() const { return value_; }
    explicit operator bool() const { return !value_.is_nil(); }
    /// For the addon's classes. Throws `Failure` if it is null.
    T* operator->() const {
        if (auto* const object = dynamic_cast<T*>(instance_of(value_))) return object;
        throw Failure(Status::InvalidParameter, "the " + std::string(T::kClass) + " is null");
    }

    friend bool operator==(const Ref&, const Ref&) = default;

private:
    Variant value_;
};

template <class T>
struct Traits<Ref<T>> : OfType<GDEXTENSION_VARIANT_TYPE_OBJECT> {
    static constexpr const char* kClass = T::kClass;
    static Variant wrap(const Ref<T>& resource) { return resource.value(); }
    static Ref<T> unwrap(const Variant& value) {
        return Ref<T>(value.is_nil() ? value : value.converted(kType));
    }
};

/// Frees a `Rid` in its server when it goes.
template <Literal kServer>
class OwnedRid {
public:
    OwnedRid() = default;
    explicit OwnedRid(const Variant& rid) : rid_(rid.as<Rid>()) {}
    OwnedRid(OwnedRid&& other) noexcept : rid_(std::exchange(other.rid_, {})) {}
    OwnedRid& operator=(OwnedRid&& other) noexcept {
        std::swap(rid_, other.rid_);
        return *this;
    }
    // NOLINTNEXTLINE(bugprone-exception-escape): every server has this method.
    ~OwnedRid() {
        if (*this) singleton<kServer>().template call<"free_rid">(rid_);
    }

    [[nodiscard]] Rid get() const { return rid_; }
    explicit operator bool() const { return rid_.id != 0; }

private:
    Rid rid_;
};

}  // namespace gd
