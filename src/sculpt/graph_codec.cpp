#include "sculpt/graph_codec.h"

#include <algorithm>

namespace karst::codec {

template <class Io>
void list_parts(Io& io, Part<Io, Vec2> v) {
    io(v.x, v.y);
}

template <class Io>
void list_parts(Io& io, Part<Io, WarpSettings> warp) {
    io.choice(warp.noise_type, WarpType::BasicGrid);
    io.choice(warp.fractal_type, WarpFractal::DomainWarpIndependent);
    io.choice(warp.rotation_type_3d, Rotation3D::ImproveXZPlanes);
    io(warp.seed, warp.period, warp.amplitude, warp.fractal_octaves, warp.fractal_lacunarity,
       warp.fractal_gain);
}

template <class Io>
void list_parts(Io& io, Part<Io, NoiseSettings> noise) {
    io.choice(noise.noise_type, NoiseType::Value);
    io.choice(noise.fractal_type, FractalType::PingPong);
    io.choice(noise.cellular_distance_function, CellularDistance::Hybrid);
    io.choice(noise.cellular_return_type, CellularReturn::Distance2Div);
    io.choice(noise.rotation_type_3d, Rotation3D::ImproveXZPlanes);
    io(noise.seed, noise.period, noise.fractal_octaves, noise.fractal_lacunarity,
       noise.fractal_gain, noise.fractal_weighted_strength, noise.fractal_ping_pong_strength,
       noise.cellular_jitter, noise.offset, noise.warp_noise);
}

template <class Io>
void list_parts(Io& io, Part<Io, OpenSimplexSettings> noise) {
    io(noise.seed, noise.octaves, noise.period, noise.persistence, noise.lacunarity);
}

template <class Io>
void list_parts(Io& io, Part<Io, FastNoise2Settings> noise) {
    io.choice(noise.noise_type, FastNoise2Settings::Type::CellularValue);
    io.choice(noise.fractal_type, FractalType::PingPong);
    io.choice(noise.cellular_distance_function, FastNoise2Settings::Distance::MaxAxis);
    io.choice(noise.cellular_return_type, FastNoise2Settings::Return::Index0Div1);
    io(noise.seed, noise.period, noise.fractal_octaves, noise.fractal_lacunarity,
       noise.fractal_gain, noise.fractal_ping_pong_strength);
    io(noise.cellular_jitter, noise.cellular_index0, noise.cellular_index1);
    io(noise.terrace_enabled, noise.terrace_multiplier, noise.terrace_smoothness);
    io(noise.remap_enabled, noise.remap_input_min, noise.remap_input_max, noise.remap_output_min,
       noise.remap_output_max);
}

template <class Io>
void list_parts(Io& io, Part<Io, CurvePoint> point) {
    io(point.x, point.y, point.left_slope, point.right_slope);
}

template <class Io>
void list_parts(Io& io, Part<Io, Curve> curve) {
    io(curve.points, curve.bake_resolution, curve.min_x, curve.max_x);
}

void list_parts(Writer& io, const Image& image) {
    io(image.width(), image.height());
    io.bytes.put_array(image.pixels());
}

Image read_new(Reader& io, std::type_identity<Image> /*type*/) {
    const auto width = io.next<int>();
    const auto height = io.next<int>();
    Reader::expect(width > 0 && height > 0, "an image without pixels");
    return {width, height, io.floats(std::int64_t{width} * height)};
}

template <class Io>
void list_parts(Io& io, Part<Io, Property> property) {
    io.one_of(property, Tag<double>{1}, Tag<bool>{2}, Tag<std::string>{3}, Tag<Vec2>{4},
              Tag<NoiseSettings>{5}, Tag<WarpSettings>{6}, Tag<OpenSimplexSettings>{7},
              Tag<FastNoise2Settings>{8}, Tag<Curve>{9}, Tag<Image>{10});
}

template <class Io>
void list_parts(Io& io, Part<Io, Node> node) {
    io(node.name, node.type, node.properties, node.gui_position);
}

template <class Io>
void list_parts(Io& io, Part<Io, Function> function) {
    io(function.nodes);
}

void list_parts(Writer& io, const Graph& graph) { io(graph.nodes, graph.functions); }
void list_parts(Reader& io, Graph& graph) { io(graph.nodes, graph.functions); }

void list_parts(Writer& io, const BuiltinGenerator& generator) {
    io(generator.type, generator.properties);
}

void list_parts(Writer& /*io*/, const UserGenerator& /*callbacks*/) {}

}  // namespace karst::codec

namespace karst {
namespace {

/// A function keeps the order of its nodes, since that is the order of its outputs.
void drop_layout(Graph& graph) {
    std::ranges::sort(graph.nodes, {}, &Node::name);
    for (Node& node : graph.nodes) node.gui_position.reset();
    for (auto& [name, function] : graph.functions) {
        for (Node& node : function.nodes) node.gui_position.reset();
    }
}

}  // namespace

std::uint64_t hash_generator(const World& world) {
    using codec::Tag;
    Generator generator = world.generator;
    if (auto* graph = std::get_if<Graph>(&generator)) drop_layout(*graph);

    ByteWriter bytes;
    codec::Writer io(bytes);
    io.one_of(generator, Tag<std::monostate>{1}, Tag<Graph>{2}, Tag<BuiltinGenerator>{3},
              Tag<UserGenerator>{4});
    io(world.seed, world.parameters, world.voxel_size);
    io.choice(world.precision, Precision::Double);
    io.choice(world.texture_mode, TextureMode::Single);
    return hash_bytes(bytes.take());
}

}  // namespace karst
