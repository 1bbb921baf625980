#include "io/bake/outline.h"

#include <algorithm>
#include <deque>
#include <utility>

namespace karst {
namespace {

/// A line sweeps along u. Each stretch of it that is inside has a chain: the corners that bound
/// what is not yet filled behind it, from the start of its lower edge to the start of its upper
/// edge.
class OutlineSweep {
public:
    explicit OutlineSweep(std::span<const OutlineCorner> corners) : corners_(corners) {}

    std::vector<CornerTriple> run() && {
        triangles_.reserve(corners_.size());
        for (std::uint32_t corner = 0; corner < corners_.size(); ++corner) visit(corner);
        return std::move(triangles_);
    }

private:
    using Chain = std::deque<std::uint32_t>;

    [[nodiscard]] bool turns_left(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
        const PlanePoint& p = corners_[a].point;
        const PlanePoint& q = corners_[b].point;
        const PlanePoint& r = corners_[c].point;
        return (q.u - p.u) * (r.v - p.v) > (q.v - p.v) * (r.u - p.u);
    }

    void visit(std::uint32_t corner) {
        const auto above = std::ranges::find(
            chains_, corner, [&](const Chain& chain) { return corners_[chain.front()].next; });
        const auto below = std::ranges::find(
            chains_, corner, [&](const Chain& chain) { return corners_[chain.back()].previous; });
        const auto none = chains_.end();
        if (above == none && below == none) return open(corner);
        if (above != none) extend_lower(*above, corner);
        if (below != none && below != above) extend_upper(*below, corner);
        if (above == none || below == none) return;
        // Either the stretch ends here, or two become one.
        if (below != above) below->insert(below->end(), above->begin() + 1, above->end());
        chains_.erase(above);
    }

    /// Both of the corner's edges lie ahead: it starts a stretch, or splits one.
    void open(std::uint32_t corner) {
        const auto around = std::ranges::find_if(chains_, [&](const Chain& chain) {
            return turns_left(chain.front(), corners_[chain.front()].next, corner) &&
                   turns_left(corners_[chain.back()].previous, chain.back(), corner);
        });
        if (around == chains_.end()) {
            chains_.push_back({corner});
            return;
        }
        const auto latest = std::ranges::max_element(*around);
        Chain upper(latest, around->end());
        around->erase(latest + 1, around->end());
        extend_upper(*around, corner);
        extend_lower(upper, corner);
        chains_.push_back(std::move(upper));
    }

    void extend_lower(Chain& chain, std::uint32_t corner) {
        for (; chain.size() > 1 && turns_left(chain[0], corner, chain[1]); chain.pop_front())
            triangles_.push_back({chain[0], corner, chain[1]});
        chain.push_front(corner);
    }

    void extend_upper(Chain& chain, std::uint32_t corner) {
        for (; chain.size() > 1 && turns_left(corner, chain.back(), chain.end()[-2]);
             chain.pop_back())
            triangles_.push_back({corner, chain.back(), chain.end()[-2]});
        chain.push_back(corner);
    }

    std::span<const OutlineCorner> corners_;
    std::vector<Chain> chains_;
    std::vector<CornerTriple> triangles_;
};

}  // namespace

std::vector<CornerTriple> fill_outline(std::span<const OutlineCorner> corners) {
    return OutlineSweep(corners).run();
}

}  // namespace karst
