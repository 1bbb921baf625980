// Wraps each operation's formulas in loops over a batch, once for each target.

#include "eval/op_table.h"

#include <type_traits>
#include <utility>

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "eval/op_table.cpp"
#include <hwy/foreach_target.h>

#include "eval/basic_ops-inl.h"
#include "eval/transcendental_ops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

/// The loops of `Formulas` over arrays of `T`; `kArgs` counts its arguments.
template <class T, class Formulas, std::size_t... kArgs>
struct Loops {
    static constexpr bool kPromotes =
        std::is_same_v<T, float> && requires { typename Formulas::Precision; };
    using Working = std::conditional_t<kPromotes, double, T>;
    using V = Pack<Working>;

    static HWY_INLINE V read(const T* source) {
        if constexpr (kPromotes) {
            return hn::PromoteTo(Tag<double>(), hn::Load(hn::Rebind<T, Tag<double>>(), source));
        } else {
            return load(source);
        }
    }

    static HWY_INLINE void write(V value, T* target) {
        if constexpr (kPromotes) {
            constexpr T kLargest = std::numeric_limits<T>::max();
            store(hn::DemoteTo(hn::Rebind<T, Tag<double>>(), clamp(value, -kLargest, kLargest)),
                  target);
        } else {
            store(value, target);
        }
    }

    // The loops copy the batch, or each store would make the compiler read its pointers again.
    static HWY_FLATTEN void evaluate(const PointBatch<T>& shared) {
        const PointBatch<T> batch = shared;
        for (std::size_t i = 0; i < batch.count; i += kLanes<Working>) {
            write(Formulas::point(read(batch.in[kArgs] + i)...), batch.out[0] + i);
        }
    }

    static HWY_FLATTEN void bound(const BoxBatch<T>& shared) {
        const BoxBatch<T> batch = shared;
        for (std::size_t i = 0; i < batch.count; i += kLanes<Working>) {
            const ops::Interval<V> result = Formulas::bound(
                ops::Interval<V>{read(batch.in_low[kArgs] + i), read(batch.in_high[kArgs] + i)}...);
            write(result.low, batch.out_low[0] + i);
            write(result.high, batch.out_high[0] + i);
        }
    }

    static int choose(const BoxBatch<T>& batch, LaneList lanes) {
        int common = -1;
        for (const std::uint16_t lane : lanes) {
            const int choice = Formulas::choose(
                ops::Interval<T>{batch.in_low[kArgs][lane], batch.in_high[kArgs][lane]}...);
            if (choice < 0 || (common >= 0 && choice != common)) return -1;
            common = choice;
        }
        return common;
    }
};

template <class T, class Formulas, std::size_t... kArgs>
constexpr OpForms<T> forms_of(std::index_sequence<kArgs...> /*arguments*/) {
    using L = Loops<T, Formulas, kArgs...>;
    if constexpr (requires { &Formulas::choose; }) {
        return {L::evaluate, L::bound, L::choose, Formulas::kGlsl};
    } else {
        return {L::evaluate, L::bound, nullptr, Formulas::kGlsl};
    }
}

template <class T>
const OpTable<T>& table() {
#define KARST_ENTRY(name, arity, cost) \
    forms_of<T, ops::name<Pack<T>>>(std::make_index_sequence<arity>()),
    static constexpr OpTable<T> kTable{KARST_ARITHMETIC(KARST_ENTRY)};
#undef KARST_ENTRY
    return kTable;
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

template <class T>
const OpTable<T>& op_table(Simd simd) {
    return KARST_DISPATCH(simd, table<T>)();
}

template const OpTable<float>& op_table(Simd);
template const OpTable<double>& op_table(Simd);

}  // namespace karst
#endif
