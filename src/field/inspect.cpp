#include "karst/inspect.h"

#include <fmt/core.h>

#include "eval/evaluator.h"
#include "field/view.h"
#include "graph/lowering.h"
#include "karst/error.h"

namespace karst {

struct GraphInspector::State {
    explicit State(const Field& source)
        : field(source),
          compilation{field.world(),
                      {field.world().precision, field.info().simd},
                      &view_of(field).program.kernels} {
        const auto* const graph = std::get_if<Graph>(&field.world().generator);
        if (graph == nullptr) return;
        nodes = trace_graph(compilation, *graph);
        std::vector<ValueId> everything(compilation.builder.size());
        for (ValueId id = 0; id < everything.size(); ++id) everything[id] = id;
        tape = compilation.builder.tape(everything);
        tape.outputs.clear();
        for (const NodeTrace& node : nodes) {
            if (node.is_output) tape.outputs.push_back(node.results.front());
        }
        Tape needed;
        whole.extract(tape.code, tape.outputs, needed);
        for (const Instruction& instruction : tape.code) {
            reads_y.push_back((instruction.op == Op::Input && instruction.index == kInputY) ||
                              std::ranges::any_of(instruction.arguments(),
                                                  [&](ValueId id) { return reads_y[id]; }));
        }
    }

    /// `kept` has just rewritten the tape for the region of interest.
    [[nodiscard]] std::vector<NodeReport> describe(const Rewriter& kept) const {
        std::vector<NodeReport> reports;
        double total = 0;
        for (const NodeTrace& node : nodes) {
            NodeReport& report = reports.emplace_back(NodeReport{node.name, {}, node.is_used});
            for (ValueId id = node.first; id < node.end; ++id) {
                if (kept.fate(id) != Rewrite::Kind::Keep) continue;
                report.cost_share += tape.code[id].cost();
                report.is_cached |= tape.code[id].cost() > 0 && !reads_y[id];
            }
            total += report.cost_share;
            const auto is_computed = [](const Rewriter& rewriter) {
                return [&](ValueId id) {
                    return rewriter.fate(id) == Rewrite::Kind::Keep ||
                           rewriter.fate(id) == Rewrite::Kind::Forward;
                };
            };
            report.is_pruned = node.is_used && !node.is_output &&
                               std::ranges::any_of(node.results, is_computed(whole)) &&
                               std::ranges::none_of(node.results, is_computed(kept));
        }
        for (NodeReport& report : reports) report.cost_share /= total > 0 ? total : 1;
        return reports;
    }

    template <class T>
    [[nodiscard]] std::vector<NodeReport> describe_in(const Box& box) const {
        const auto evaluator = view_of(field).borrow<Evaluator<T>>();
        static_cast<void>(evaluator->focus(tape, box));
        std::vector<NodeReport> reports = describe(evaluator->rewriter());
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            for (const ValueId id : nodes[i].results)
                reports[i].ranges.push_back(
                    {*evaluator->low(id) + T{0}, *evaluator->high(id) + T{0}});
        }
        return reports;
    }

    Field field;
    Compilation compilation;
    std::vector<NodeTrace> nodes;
    Tape tape;  ///< Every instruction, under the id that the builder gave it.
    Rewriter whole;
    std::vector<bool> reads_y;
};

GraphInspector::GraphInspector(const Field& field) : state_(std::make_shared<const State>(field)) {}

std::vector<NodeReport> GraphInspector::report(const std::optional<Box>& box) const {
    if (!box) return state_->describe(state_->whole);
    check_box(*box, "a box");
    return view_of(state_->field).in_precision([&]<class T>(T) {
        return state_->describe_in<T>(*box);
    });
}

void GraphInspector::sample(std::string_view node, std::size_t output,
                            std::span<const Vec3> positions, std::span<double> values) const {
    const auto found = std::ranges::find(state_->nodes, node, &NodeTrace::name);
    if (found == state_->nodes.end() || output >= found->results.size())
        throw Error(fmt::format("no node \"{}\" has an output {} that compiles", node, output));
    check_positions(positions, values.size());
    view_of(state_->field)
        .evaluate(state_->compilation.builder.tape({&found->results[output], 1}), positions,
                  values);
}

}  // namespace karst
