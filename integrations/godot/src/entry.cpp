// Where Godot enters the library.

#include "binding/class_builder.h"
#include "convert/paths.h"
#include "nodes/modifier_node.h"
#include "nodes/terrain_node.h"
#include "nodes/viewer_node.h"

#ifdef _WIN32
#define KARST_GODOT_EXPORT __declspec(dllexport)
#else
#define KARST_GODOT_EXPORT __attribute__((visibility("default")))
#endif

namespace karst::godot {
namespace {

/// Becomes the plugin of editor/plugin.gd, so that nobody has to enable that. Without its export
/// step a game would lack its worlds.
class PluginLoader final : public gd::Object {
public:
    static constexpr const char* kClass = "KarstEditorPlugin";
    static constexpr const char* kBase = "EditorPlugin";
    using Object::Object;

    void on_notification(gd::Notification what) override {
        if (what != gd::Notification::EnterTree || self().call<"get_script">().object() != nullptr)
            return;
        self().call<"set_script">(
            gd::singleton<"ResourceLoader">().call<"load">(addon_folder() + "/editor/plugin.gd"));
    }
};

void add_help() {
    for (const char* const name : {TerrainNode::kClass, ViewerNode::kClass, ModifierNode::kClass,
                                   WorldResource::kClass, ShapeResource::kClass}) {
        const std::string page = gd::call_static<"FileAccess", "get_file_as_string", std::string>(
            addon_folder() + "/doc/" + name + ".xml");
        if (!page.empty()) gd::add_help_page(page);
    }
}

void initialize(void* /*unused*/, GDExtensionInitializationLevel level) try {
    if (level == GDEXTENSION_INITIALIZATION_SCENE) {
        WorldResource::register_class();
        ShapeResource::register_class();
        ViewerNode::register_class();
        ModifierNode::register_class();
        TerrainNode::register_class();
    } else if (level == GDEXTENSION_INITIALIZATION_EDITOR) {
        const gd::ClassBuilder<PluginLoader> plugin(gd::Exposure::Internal);
        gd::api.editor_add_plugin(gd::Name(PluginLoader::kClass).get());
        add_help();
    }
} catch (const std::exception& error) {
    gd::push_error(error.what(), "initialize");
}

void deinitialize(void* /*unused*/, GDExtensionInitializationLevel level) {
    if (level == GDEXTENSION_INITIALIZATION_EDITOR) {
        gd::api.editor_remove_plugin(gd::Name(PluginLoader::kClass).get());
        gd::unregister_last_class();
    } else if (level == GDEXTENSION_INITIALIZATION_SCENE) {
        gd::unregister_all_classes();
    }
}

}  // namespace
}  // namespace karst::godot

extern "C" KARST_GODOT_EXPORT GDExtensionBool
karst_godot_init(GDExtensionInterfaceGetProcAddress find, GDExtensionClassLibraryPtr library,
                 GDExtensionInitialization* initialization) {
    if (!gd::load_api(find, library)) return 0;
    *initialization = {GDEXTENSION_INITIALIZATION_SCENE, nullptr, karst::godot::initialize,
                       karst::godot::deinitialize};
    return 1;
}
