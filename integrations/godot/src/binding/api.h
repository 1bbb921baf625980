#pragma once

#include <gdextension_interface.h>

#include <string>
#include <string_view>

// Godot's C interface. The binding needs no table of the engine's classes: it calls their methods
// by name, so one library serves every later Godot 4.

namespace gd {

#define KARST_GODOT_FUNCTIONS(X)                                                                   \
    X(print_error, PrintError)                                                                     \
    X(print_warning, PrintWarning)                                                                 \
    X(global_get_singleton, GlobalGetSingleton)                                                    \
    X(string_new_with_utf8_chars_and_len2, StringNewWithUtf8CharsAndLen2)                          \
    X(string_to_utf8_chars, StringToUtf8Chars)                                                     \
    X(string_name_new_with_latin1_chars, StringNameNewWithLatin1Chars)                             \
    X(string_name_new_with_utf8_chars_and_len, StringNameNewWithUtf8CharsAndLen)                   \
    X(variant_new_copy, VariantNewCopy)                                                            \
    X(variant_destroy, VariantDestroy)                                                             \
    X(variant_construct, VariantConstruct)                                                         \
    X(variant_call, VariantCall)                                                                   \
    X(variant_get, VariantGet)                                                                     \
    X(variant_set, VariantSet)                                                                     \
    X(variant_get_type, VariantGetType)                                                            \
    X(variant_get_type_name, VariantGetTypeName)                                                   \
    X(variant_hash_compare, VariantHashCompare)                                                    \
    X(variant_can_convert_strict, VariantCanConvertStrict)                                         \
    X(variant_get_object_instance_id, VariantGetObjectInstanceId)                                  \
    X(variant_get_ptr_destructor, VariantGetPtrDestructor)                                         \
    X(variant_get_ptr_internal_getter, GetVariantGetInternalPtrFunc)                               \
    X(get_variant_from_type_constructor, GetVariantFromTypeConstructor)                            \
    X(get_variant_to_type_constructor, GetVariantToTypeConstructor)                                \
    X(packed_byte_array_operator_index, PackedByteArrayOperatorIndex)                              \
    X(packed_int64_array_operator_index, PackedInt64ArrayOperatorIndex)                            \
    X(packed_float32_array_operator_index, PackedFloat32ArrayOperatorIndex)                        \
    X(packed_vector3_array_operator_index, PackedVector3ArrayOperatorIndex)                        \
    X(object_get_instance_from_id, ObjectGetInstanceFromId)                                        \
    X(object_set_instance, ObjectSetInstance)                                                      \
    X(object_get_instance_binding, ObjectGetInstanceBinding)                                       \
    X(object_set_instance_binding, ObjectSetInstanceBinding)                                       \
    X(ref_set_object, RefSetObject)                                                                \
    X(classdb_construct_object, ClassdbConstructObject)                                            \
    X(classdb_register_extension_class5, ClassdbRegisterExtensionClass5)                           \
    X(classdb_unregister_extension_class, ClassdbUnregisterExtensionClass)                         \
    X(classdb_register_extension_class_method, ClassdbRegisterExtensionClassMethod)                \
    X(classdb_register_extension_class_property, ClassdbRegisterExtensionClassProperty)            \
    X(classdb_register_extension_class_property_group, ClassdbRegisterExtensionClassPropertyGroup) \
    X(classdb_register_extension_class_signal, ClassdbRegisterExtensionClassSignal)                \
    X(classdb_register_extension_class_integer_constant,                                           \
      ClassdbRegisterExtensionClassIntegerConstant)                                                \
    X(editor_add_plugin, EditorAddPlugin)                                                          \
    X(editor_remove_plugin, EditorRemovePlugin)

using Type = GDExtensionVariantType;
inline constexpr int kTypeCount = GDEXTENSION_VARIANT_TYPE_VARIANT_MAX;

struct Api {
#define KARST_DECLARE(name, Signature) GDExtensionInterface##Signature name = nullptr;
    KARST_GODOT_FUNCTIONS(KARST_DECLARE)
#undef KARST_DECLARE
    GDExtensionInterfaceGetProcAddress find = nullptr;
    GDExtensionClassLibraryPtr library = nullptr;

    // For each type of Variant.
    GDExtensionVariantFromTypeConstructorFunc wrap[kTypeCount] = {};
    GDExtensionTypeFromVariantConstructorFunc unwrap[kTypeCount] = {};
    GDExtensionVariantGetInternalPtrFunc content[kTypeCount] = {};
    GDExtensionPtrDestructor destroy[kTypeCount] = {};  ///< Null for plain data.
};

/// Filled once, before anything else runs.
inline Api api;

/// False if this Godot lacks one of the functions.
[[nodiscard]] bool load_api(GDExtensionInterfaceGetProcAddress find,
                            GDExtensionClassLibraryPtr library);

/// Gives the editor's help a page in the format of Godot's class reference.
void add_help_page(std::string_view xml);

/// As GDScript's `push_error` and `push_warning`. `where` names a class or a method.
void push_error(const std::string& message, const char* where);
void push_warning(const std::string& message, const char* where);

}  // namespace gd
