#include "binding/api.h"

namespace gd {
namespace {

template <class Function>
bool load_function(GDExtensionInterfaceGetProcAddress find, const char* name, Function& function) {
    function = reinterpret_cast<Function>(find(name));
    return function != nullptr;
}

}  // namespace

bool load_api(GDExtensionInterfaceGetProcAddress find, GDExtensionClassLibraryPtr library) {
#define KARST_LOAD(name, Signature) \
    if (!load_function(find, #name, api.name)) return false;
    KARST_GODOT_FUNCTIONS(KARST_LOAD)
#undef KARST_LOAD
    api.find = find;
    api.library = library;
    for (int index = 1; index < kTypeCount; ++index) {
        const auto type = static_cast<Type>(index);
        api.wrap[index] = api.get_variant_from_type_constructor(type);
        api.unwrap[index] = api.get_variant_to_type_constructor(type);
        api.content[index] = api.variant_get_ptr_internal_getter(type);
        api.destroy[index] = api.variant_get_ptr_destructor(type);
    }
    return true;
}

void add_help_page(std::string_view xml) {
    // Only the editor has this function.
    GDExtensionsInterfaceEditorHelpLoadXmlFromUtf8CharsAndLen load = nullptr;
    if (load_function(api.find, "editor_help_load_xml_from_utf8_chars_and_len", load))
        load(xml.data(), static_cast<GDExtensionInt>(xml.size()));
}

void push_error(const std::string& message, const char* where) {
    api.print_error(message.c_str(), where, "Karst", 0, 1);
}

void push_warning(const std::string& message, const char* where) {
    api.print_warning(message.c_str(), where, "Karst", 0, 1);
}

}  // namespace gd
