#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "karst/graph.h"
#include "simd/kernel.h"

namespace karst {

/// Owns a program's kernels. Equal settings share one, which lets the builder merge their calls.
class KernelCache {
public:
    struct Key {
        std::string_view kind;  ///< A literal.
        std::vector<Property> settings;

        friend bool operator==(const Key&, const Key&) = default;
    };

    /// `earlier`, if set, is asked before a kernel is made: a new parameter value then does not
    /// rebuild the tables of a large image.
    template <class Make>
    KernelPtr get(Key key, const KernelCache* earlier, Make&& make) {
        if (KernelPtr own = find(key)) return own;
        KernelPtr kernel = earlier != nullptr ? earlier->find(key) : nullptr;
        if (!kernel) kernel = make();
        kernels_.emplace(std::move(key), kernel);
        return kernel;
    }

private:
    struct Hash {
        std::size_t operator()(const Key& key) const;
    };

    [[nodiscard]] KernelPtr find(const Key& key) const {
        const auto found = kernels_.find(key);
        return found == kernels_.end() ? nullptr : found->second;
    }

    std::unordered_map<Key, KernelPtr, Hash> kernels_;
};

}  // namespace karst
