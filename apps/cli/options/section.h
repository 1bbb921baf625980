#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <utility>
#include <vector>

#include "base/paths.h"
#include "base/text.h"
#include "karst/error.h"

namespace karst::cli {

using Parser = std::function<void(const std::string&)>;

template <class Value>
using Choices = std::vector<std::pair<std::string_view, Value>>;

/// A heading of the help, and the options under it.
struct Section {
    CLI::App& command;
    std::string title;

    /// `parse` is called for each use of the option, and throws `Error` on a bad value.
    CLI::Option* value(const std::string& names, const std::string& placeholder,
                       const std::string& help, Parser parse) {
        const auto callback = [parse = std::move(parse)](const std::string& text) {
            try {
                parse(text);
            } catch (const Error& error) {
                throw CLI::ValidationError(error.what());
            }
        };
        return command.add_option(names, CLI::callback_t{}, help)
            ->each(callback)
            ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
            ->type_name(placeholder)
            ->option_text(placeholder)
            ->group(title);
    }

    /// As `value`, for the name of a file or folder.
    CLI::Option* path(const std::string& names, const std::string& placeholder,
                      const std::string& help,
                      std::function<void(const std::filesystem::path&)> take) {
        return value(names, placeholder, help, [take = std::move(take)](const std::string& text) {
            take(path_of_utf8(text));
        });
    }

    CLI::Option* flag(const std::string& name, bool& target, const std::string& help,
                      bool value = true) {
        return command.add_flag_callback(
                          name, [&target, value] { target = value; }, help)
            ->disable_flag_override()
            ->group(title);
    }

    template <class Value>
    void choice(const std::string& name, Value& target, const Choices<Value>& choices,
                const std::string& help) {
        std::vector<std::string_view> names;
        names.reserve(choices.size());
        for (const auto& entry : choices) names.push_back(entry.first);
        const std::string list = fmt::format("{}", fmt::join(names, "|"));
        value(name, list, help, [=, &target](const std::string& text) {
            const auto found = std::ranges::find_if(choices, [&](const auto& entry) {
                return equals_ignoring_case(entry.first, text);
            });
            if (found == choices.end()) {
                throw Error(
                    fmt::format("expected {}, not \"{}\"{}", list, text, suggestion(text, names)));
            }
            target = found->second;
        });
    }
};

}  // namespace karst::cli
