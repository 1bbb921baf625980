#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace karst {

/// Working memory of any type, lent to one thread at a time and kept for the next job.
class ScratchPool {
public:
    /// Gives its scratch back when it goes out of scope.
    template <class Scratch>
    class Loan {
    public:
        Loan(ScratchPool& pool, Scratch* scratch) : pool_(pool), scratch_(scratch) {}
        Loan(const Loan&) = delete;
        Loan& operator=(const Loan&) = delete;
        ~Loan() { pool_.give_back(scratch_); }

        Scratch& operator*() const { return *scratch_; }
        Scratch* operator->() const { return scratch_; }

    private:
        ScratchPool& pool_;
        Scratch* scratch_;
    };

    /// An idle `Scratch`, as its last user left it, or a new one made from `arguments`.
    template <class Scratch, class... Arguments>
    [[nodiscard]] Loan<Scratch> borrow(const Arguments&... arguments) {
        void* scratch = take(&type_tag<Scratch>);
        if (scratch == nullptr)
            scratch = add(&type_tag<Scratch>, std::make_shared<Scratch>(arguments...));
        return {*this, static_cast<Scratch*>(scratch)};
    }

private:
    /// Its address stands for the type, since a game may build without RTTI.
    template <class Scratch>
    static inline char type_tag = 0;

    struct Entry {
        const void* type;
        std::shared_ptr<void> scratch;
        bool is_lent;
    };

    void* take(const void* type);
    void* add(const void* type, std::shared_ptr<void> scratch);
    void give_back(const void* scratch);

    std::mutex mutex_;
    std::vector<Entry> entries_;
};

}  // namespace karst
