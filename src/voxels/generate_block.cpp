#include "voxels/generate_block.h"

#include <algorithm>

#include "field/view.h"
#include "voxels/encoding.h"
#include "voxels/xz_cache.h"

namespace karst {

/// The generator's access to a block.
class BlockWriter {
public:
    explicit BlockWriter(VoxelBlock& block) : block_(block) {}

    /// The first row sets the value that the channel keeps for as long as it stays uniform.
    void write_row(Channel channel, const Vec3i& first, std::span<const std::uint32_t> values) {
        if (first == Vec3i{}) block_.stores_[static_cast<int>(channel)].uniform = values[0];
        block_.write(channel, block_.index_of(first), values);
    }

    void clip(bool is_solid) {
        const float far = block_.sdf({});
        const std::uint32_t bits =
            encode_sdf(is_solid ? -far : far, block_.layout().depth, block_.cell_size());
        block_.stores_[static_cast<int>(Channel::Sdf)].uniform = bits;
        block_.is_clipped_ = true;
    }

private:
    VoxelBlock& block_;
};

namespace {

/// Positions among the outputs of `Program::voxels`.
enum VoxelOutput : std::uint8_t { SdfOutput, TypeOutput, MaterialOutput, FirstWeightOutput };

/// A block is generated in upright strips, up to this many voxels a side.
constexpr int kStripSide = 32;

template <class T>
class BlockGenerator {
public:
    explicit BlockGenerator(Simd simd) : cache_(simd), evaluator_(simd) {}

    void generate(const FieldView& view, Clipping clipping, bool coarsens, VoxelBlock& block) {
        view_ = &view;
        block_ = &block;
        const Vec3i& size = block.layout().size;
        coarsen(view.program.voxels, coarsens ? block.cell_size() : 0, whole_);
        const Tape& tape = specialise(clipping == Clipping::Allowed && view.world.passes.empty());
        if (block.is_clipped() && is_constant(tape)) return fill_constants(tape);
        for (int z = 0; z < size.z; z += kStripSide) {
            for (int x = 0; x < size.x; x += kStripSide) {
                fill_strip(tape, {x, 0, z}, std::min(kStripSide, size.x - x),
                           std::min(kStripSide, size.z - z));
            }
        }
    }

private:
    static bool is_constant(const Tape& tape) { return tape.inputs == 0; }

    /// Bounds the block, clips it if it may, and gives the tape for what is left to compute.
    const Tape& specialise(bool may_clip) {
        const Optimizations& options = view_->world.optimizations;
        const Vec3 first = block_->position({});
        const Vec3 last = block_->position(block_->layout().size - Vec3i{1, 1, 1});
        evaluator_.bound(whole_, {first, last});
        const double margin = options.sdf_clip_threshold * block_->cell_size();
        const bool is_air = *evaluator_.low(whole_.outputs[SdfOutput]) > margin;
        const bool is_solid = *evaluator_.high(whole_.outputs[SdfOutput]) < -margin;
        if (may_clip && options.sdf_clipping && (is_air || is_solid)) {
            BlockWriter(*block_).clip(is_solid != options.debug_clipping);
            whole_.outputs[SdfOutput] = whole_.outputs[TypeOutput];  // Drops what only it needed.
        }
        return options.pruning ? evaluator_.prune(whole_) : whole_;
    }

    void fill_constants(const Tape& tape) {
        evaluator_.evaluate(tape, {}, 1);
        write_row(tape, 0, {}, 1);
    }

    void fill_strip(const Tape& tape, const Vec3i& corner, int width, int depth) {
        const BlockLayout& layout = block_->layout();
        const std::int64_t step = std::int64_t{1} << layout.lod;
        Counters unused;
        cache_.prepare(tape, view_->world.optimizations.xz_caching,
                       {layout.origin + Vec3l{corner.x, 0, corner.z} * step, width, depth, step,
                        view_->world.voxel_size},
                       unused);
        for (int y = 0; y < layout.size.y; ++y) {
            const auto write_rows = [&](std::size_t first, std::size_t count) {
                for (std::size_t lane = 0; lane < count;) {
                    const auto column = static_cast<int>(first + lane);
                    const Vec3i at{column % width, y, column / width};
                    const int length = std::min(width - at.x, static_cast<int>(count - lane));
                    write_row(cache_.tape(), static_cast<int>(lane), corner + at, length);
                    lane += length;
                }
            };
            const auto height = static_cast<T>(block_->position({0, y, 0}).y);
            cache_.evaluate_layer(evaluator_, cache_.tape(), height, 0, width * depth, nullptr,
                                  write_rows);
        }
    }

    /// Packs `length` results, from `lane` on, into the voxels from `first` on.
    void write_row(const Tape& tape, int lane, const Vec3i& first, int length) {
        const auto result = [&](std::size_t output, int i) {
            return evaluator_.values(tape.outputs[output])[lane + i];
        };
        const auto write = [&](Channel channel, auto&& bits_of) {
            std::array<std::uint32_t, kStripSide> row;
            for (int i = 0; i < length; ++i) row[i] = bits_of(i);
            BlockWriter(*block_).write_row(channel, first,
                                           {row.data(), static_cast<std::size_t>(length)});
        };
        const double cell_size = block_->cell_size();
        if (!block_->is_clipped()) {
            write(Channel::Sdf, [&](int i) {
                return encode_sdf(to_sample(result(SdfOutput, i)), block_->layout().depth,
                                  cell_size);
            });
        }
        write(Channel::Type,
              [&](int i) { return static_cast<std::uint32_t>(result(TypeOutput, i)); });
        if (!view_->program.info.has_materials) return;
        if (block_->texture_mode() == TextureMode::Single) {
            return write(Channel::Indices, [&](int i) {
                return static_cast<std::uint32_t>(result(MaterialOutput, i));
            });
        }
        const std::vector<std::uint8_t>& layers = view_->program.layers;
        std::array<Mixel4, kStripSide> mixels;
        for (int i = 0; i < length; ++i) {
            std::array<float, 16> weights;
            for (std::size_t n = 0; n < layers.size(); ++n)
                weights[n] = static_cast<float>(result(FirstWeightOutput + n, i));
            mixels[i] = encode_mixel4(layers.empty() ? single_material(static_cast<std::uint8_t>(
                                                           result(MaterialOutput, i)))
                                                     : heaviest_four(layers, weights));
        }
        write(Channel::Indices, [&](int i) { return mixels[i].indices; });
        write(Channel::Weights, [&](int i) { return mixels[i].weights; });
    }

    XzCache<T> cache_;
    Evaluator<T> evaluator_;
    Tape whole_;
    const FieldView* view_ = nullptr;
    VoxelBlock* block_ = nullptr;
};

}  // namespace

VoxelBlock generate_unedited(const FieldView& view, const BlockLayout& layout, Clipping clipping,
                             bool coarsens) {
    VoxelBlock block(layout, view.world.voxel_size, view.world.texture_mode);
    view.in_precision([&]<class T>(T) {
        view.borrow<BlockGenerator<T>>()->generate(view, clipping, coarsens, block);
    });
    for (const BlockPass& pass : view.world.passes) pass(block);
    block.compact();
    return block;
}

VoxelBlock generate_block(const Field& field, const BlockLayout& layout, Clipping clipping) {
    return generate_voxels(field, layout, clipping, layout.lod > 0);
}

Voxel generate_voxel(const Field& field, const Vec3l& voxel) {
    const VoxelBlock block =
        generate_block(field, {voxel, {1, 1, 1}, 0, SdfDepth::Bits32}, Clipping::Never);
    return {block.sdf({}), block.type({}), block.material({})};
}

}  // namespace karst
