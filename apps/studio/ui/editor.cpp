#include "ui/editor.h"

namespace karst::studio {

const Nodes* Editor::nodes() const {
    const auto* const own = std::get_if<Graph>(&document().world().generator);
    return own != nullptr ? nodes_in(*own, function) : nullptr;
}

NameSet Editor::parameter_names() const {
    NameSet names;
    for (const auto& [name, value] : document().world().parameters) names.insert(name);
    return names;
}

void Editor::tell(std::string text, bool is_error) {
    constexpr std::size_t kMostToasts = 4;
    std::erase_if(toasts, [&](const Toast& toast) { return toast.text == text; });
    const double seconds = 3 + static_cast<double>(text.size()) / 20;
    toasts.push_back({std::move(text), is_error, seconds});
    if (toasts.size() > kMostToasts) toasts.pop_front();
}

bool Editor::attempt(const std::function<void()>& work) {
    try {
        work();
        return true;
    } catch (const std::exception& error) {
        tell(error.what(), true);
        return false;
    }
}

void Editor::change_world(const std::function<void(World&)>& change) {
    attempt([&] { document().change_world(change); });
}

void Editor::change_nodes(const std::function<void(Nodes&, const Graph&)>& change) {
    change_world([&](World& world) {
        auto* const own = std::get_if<Graph>(&world.generator);
        if (Nodes* const list = own != nullptr ? nodes_in(*own, function) : nullptr)
            change(*list, *own);
    });
}

}  // namespace karst::studio
