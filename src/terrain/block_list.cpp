#include "terrain/block_list.h"

#include <algorithm>

namespace karst {

BlockList::BlockList(std::vector<Block> blocks)
    : first_(std::make_shared<const std::vector<Block>>(std::move(blocks))),
      pages_((first_->size() + kPageSize - 1) / kPageSize) {
    for (const Block& block : *first_) note(block);
}

void BlockList::note(const Block& block) {
    float& largest = largest_samples_[block.leaf.key.lod];
    largest = std::max(largest, block.largest_sample);
}

const Block& BlockList::operator[](std::size_t position) const {
    const std::shared_ptr<const Page>& page = pages_[position / kPageSize];
    return page ? (*page)[position % kPageSize] : (*first_)[position];
}

BlockList BlockList::with(std::span<const std::size_t> positions,
                          std::span<const Block> blocks) const {
    BlockList next = *this;
    std::shared_ptr<Page> page;
    for (std::size_t i = 0; i < positions.size(); ++i) {
        const std::size_t number = positions[i] / kPageSize;
        if (i == 0 || number != positions[i - 1] / kPageSize) {
            const Block* const start = &(*this)[number * kPageSize];
            next.pages_[number] = page = std::make_shared<Page>(
                start, start + std::min(kPageSize, first_->size() - number * kPageSize));
        }
        next.note((*page)[positions[i] % kPageSize] = blocks[i]);
    }
    return next;
}

}  // namespace karst
