#pragma once

#include <string>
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
        entries_.push_back({std::move(key), kernel});
        return kernel;
    }

private:
    struct Entry {
        Key key;
        KernelPtr kernel;
    };

    [[nodiscard]] KernelPtr find(const Key& key) const {
        for (const Entry& entry : entries_) {
            if (entry.key == key) return entry.kernel;
        }
        return nullptr;
    }

    std::vector<Entry> entries_;
};

}  // namespace karst
