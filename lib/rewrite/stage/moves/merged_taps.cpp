// Two neighbouring texels with fixed weights of one sign are one tap between them, where the texture has a
// linear filter anyway. That halves the taps of a blur.
#include "rewrite/stage/move.hpp"
#include "rewrite/stage/weighted_sums.hpp"

namespace shadelab::stage {
namespace {

class TapMerger {
public:
    TapMerger(const PassToMove& from, std::size_t axis)
        : from_(from), old_(from.graph()), graph_(old_), axis_(axis) {}

    std::optional<Graph> run() && {
        Replacements sums;
        for (const auto& [id, terms] :
             weightedSumsOf(old_, [&](Id value) { return old_[value].op == Op::Texel; })) {
            if (const Terms fewer = merged(terms); fewer.size() < terms.size()) {
                sums[id] = sumOf(fewer, old_[id]);
            }
        }
        return sums.empty() ? std::nullopt : std::optional(graph_.compacted(sums));
    }

private:
    /// What two terms must share to be merged, and then the place of one's texel.
    using Place =
        std::pair<std::tuple<std::uint32_t, std::uint32_t, Id, std::optional<std::size_t>, Ids>, int>;

    [[nodiscard]] const Node& tapOf(const Term& term) const {
        return old_[old_[term.value].operands.front()];
    }

    Terms merged(const Terms& terms) {
        Terms result;
        std::map<Place, Term> centred;
        for (const Term& term : terms) {
            const Node& tap = tapOf(term);
            const TapPlace& place = from_.geometry.taps.at(old_[term.value].operands.front())[axis_];
            if (place.blends ||
                from_.task.setup.textures[tap.immediate].channel.filter != Channel::Filter::Linear) {
                result.push_back(term);
                continue;
            }
            const Place key{{tap.immediate, old_[term.value].immediate, tap.operands[1 - axis_], place.family,
                             term.factors},
                            place.offset};
            centred.try_emplace(key, Term{term.value, 0, term.factors}).first->second.constant +=
                term.constant;
        }
        while (!centred.empty()) {
            const auto first = centred.extract(centred.begin());
            const auto next = centred.find({first.key().first, first.key().second + 1});
            if (next != centred.end() && first.mapped().constant * next->second.constant > 0) {
                result.push_back(between(first.mapped(), centred.extract(next).mapped()));
            } else {
                result.push_back(first.mapped());
            }
        }
        return result;
    }

    Term between(const Term& first, const Term& second) {
        const double total = first.constant + second.constant;
        Node tap = tapOf(first);
        const Id side = from_.task.setup.sizeLeaf(graph_, Uniform::Role::TextureSize, axis_, tap.immediate);
        const Id step =
            graph_.emit(Op::Divide, {graph_.number(static_cast<float>(second.constant / total)), side},
                        graph_.newExpressions());
        tap.operands[axis_] = graph_.emit(Op::Add, {tap.operands[axis_], step}, graph_.newExpressions());
        Node texel = old_[first.value];
        texel.operands = {graph_.add(std::move(tap))};
        return {graph_.add(std::move(texel)), total, first.factors};
    }

    Id sumOf(const Terms& terms, const Node& original) {
        // The components of one vector have the same terms, and so take the same numbers.
        const auto count = static_cast<std::uint32_t>(terms.size());
        std::uint32_t expression = expressions_.of(graph_, {original.expression, count}, count);
        Id sum = graph_.number(0);
        for (const Term& term : terms) {
            Id weight = graph_.number(static_cast<float>(term.constant));
            for (const Id factor : term.factors) {
                weight = graph_.emit(Op::Multiply, {factor, weight}, graph_.newExpressions());
            }
            sum = graph_.emit(Op::Add, {sum, graph_.emit(Op::Multiply, {term.value, weight}, expression)},
                              expression);
            ++expression;
        }
        graph_.rename(sum, original.name);
        return sum;
    }

    const PassToMove& from_;
    const Graph& old_;
    Graph graph_;
    std::size_t axis_;
    ExpressionNumbers<std::pair<std::uint32_t, std::uint32_t>> expressions_;
};

}  // namespace

void proposeMergedTaps(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    const Task& task = from->task;
    for (const std::size_t axis : {0, 1}) {
        if (std::optional<Graph> graph = TapMerger(*from, axis).run()) {
            Plan plan = from->plan;
            plan[from->pass].graph = std::move(*graph);
            const double cost = planCost(task.setup, plan, task.prices);
            plan[from->pass].rewrites["Read pairs of neighbouring texels with one filtered tap"] +=
                planCost(task.setup, from->plan, task.prices) - cost;
            proposals.push_back(
                {cost, [&task, plan] { return task.holds(plan) ? std::optional(plan) : std::nullopt; }});
        }
    }
}

}  // namespace shadelab::stage
