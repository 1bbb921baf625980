#pragma once

#include <deque>
#include <span>
#include <vector>

#include "binding/object.h"

namespace gd {

/// Properties as the C interface takes them. It owns the strings that they point to.
class PropertyList {
public:
    explicit PropertyList(std::span<const Property> properties) {
        constexpr std::uint32_t kClassIsEnum = 1 << 16;
        constexpr std::uint32_t kNilIsVariant = 1 << 17;
        for (const Property& property : properties) {
            const bool is_any = property.type == GDEXTENSION_VARIANT_TYPE_NIL;
            const bool is_enum =
                property.type == GDEXTENSION_VARIANT_TYPE_INT && !property.class_name.empty();
            infos_.push_back({.type = property.type,
                              .name = names_.emplace_back(property.name).get(),
                              .class_name = names_.emplace_back(property.class_name).get(),
                              .hint = property.hint.kind,
                              .hint_string = hints_.emplace_back(property.hint.text).get(),
                              .usage = property.hint.usage | (is_enum ? kClassIsEnum : 0) |
                                       (is_any ? kNilIsVariant : 0)});
        }
    }

    [[nodiscard]] GDExtensionPropertyInfo* data() { return infos_.data(); }
    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(infos_.size()); }

private:
    std::deque<Name> names_;
    std::deque<String> hints_;
    std::vector<GDExtensionPropertyInfo> infos_;
};

}  // namespace gd
