// A blur is often one long sum over a square of taps. Terms of one row, and with the same factors that change
// down it, are summed first.
// A row whose weights are in proportion to those of another takes the other's, and so has its shape.
#include "rewrite/stage/row_sums.hpp"

#include "core/ranges.hpp"
#include "rewrite/stage/weighted_sums.hpp"

namespace shadelab::stage {
namespace {

class RowSummer {
public:
    RowSummer(const Graph& graph, const std::vector<GridValue>& values, const std::vector<Lanes>& samples,
              std::size_t axis)
        : old_(graph),
          graph_(graph),
          values_(values),
          samples_(samples),
          axis_(axis),
          variations_(variationsOf(graph)) {}

    std::optional<Graph> run() && {
        const auto isOfRow = [&](Id id) { return values_[id].isComputable && values_[id].anchors[axis_]; };
        Replacements sums;
        for (const auto& [id, terms] : weightedSumsOf(old_, isOfRow)) {
            if (const Id sum = sumByRows(id, terms); sum != kNoId) {
                sums[id] = sum;
            }
        }
        return sums.empty() ? std::nullopt : std::optional(graph_.compacted(sums));
    }

private:
    /// The terms of one row that have the same factors from outside it.
    struct Row {
        Terms terms;  ///< Without those.
        Ids outer;
    };

    /// The part of a term's weight that is the same all over the picture, in one case.
    [[nodiscard]] double fixedWeightOf(const Term& term, std::size_t lane) const {
        double weight = term.constant;
        for (const Id factor : term.factors) {
            weight *=
                variations_[factor] == Variation::None ? std::bit_cast<float>(samples_[factor][lane]) : 1;
        }
        return weight;
    }

    [[nodiscard]] Ids varyingFactorsOf(const Term& term) const {
        Ids factors = term.factors;
        std::erase_if(factors, [&](Id factor) { return variations_[factor] == Variation::None; });
        return factors;
    }

    [[nodiscard]] std::size_t heaviestOf(const Terms& terms) const {
        return std::ranges::max_element(terms, {},
                                        [&](const Term& term) { return std::abs(fixedWeightOf(term, 0)); }) -
               terms.begin();
    }

    [[nodiscard]] bool isInProportion(const Terms& terms, const Terms& model) const {
        // Authors round their tables of weights.
        constexpr double kTolerance = 2e-3;
        const std::size_t pivot = heaviestOf(model);
        for (std::size_t at = 0; at < terms.size() && terms.size() == model.size(); ++at) {
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                const double own = fixedWeightOf(terms[at], lane) * fixedWeightOf(model[pivot], lane);
                const double other = fixedWeightOf(model[at], lane) * fixedWeightOf(terms[pivot], lane);
                if (std::abs(own - other) > kTolerance * std::abs(own) + 1e-30) {
                    return false;
                }
            }
        }
        const auto varying = [&](const Term& term) { return varyingFactorsOf(term); };
        return std::ranges::equal(terms, model, {}, varying, varying);
    }

    /// The same step for another component of the author's vector gets the same number.
    Id emit(Op op, Id a, Id b) {
        return graph_.emit(op, {a, b}, expressions_.of(graph_, {ownExpression_, step_++}));
    }

    Id productOf(const Ids& factors, double constant) {
        Id product = graph_.number(static_cast<float>(constant));
        for (const Id factor : factors) {
            product = emit(Op::Multiply, factor, product);
        }
        return product;
    }

    Id fixedWeightNode(Term term) {
        std::erase_if(term.factors, [&](Id factor) { return variations_[factor] != Variation::None; });
        return productOf(term.factors, term.constant);
    }

    [[nodiscard]] std::vector<Row> rowsOf(const Terms& terms) const {
        std::vector<Row> rows;
        std::map<std::pair<Anchor, Ids>, std::size_t> places;
        for (Term term : terms) {
            const auto outer =
                std::stable_partition(term.factors.begin(), term.factors.end(), [&](Id factor) {
                    return variations_[factor] == Variation::None || values_[factor].isComputable;
                });
            const auto [place, isNew] = places.try_emplace(
                {values_[term.value].anchors[axis_], {outer, term.factors.end()}}, rows.size());
            if (isNew) {
                rows.push_back({{}, place->first.second});
            }
            term.factors.erase(outer, term.factors.end());
            rows[place->second].terms.push_back(std::move(term));
        }
        return rows;
    }

    Id sumByRows(Id id, const Terms& terms) {
        const std::vector<Row> rows = rowsOf(terms);
        if (rows.size() < 2 || 2 * rows.size() > terms.size()) {
            return kNoId;
        }
        ownExpression_ = old_[id].expression;
        step_ = 0;
        Id total = graph_.number(0);
        for (const Row& row : rows) {
            const Terms& model =
                std::ranges::max_element(rows, {}, [&](const Row& other) {
                    return isInProportion(row.terms, other.terms)
                               ? std::abs(fixedWeightOf(other.terms[heaviestOf(other.terms)], 0))
                           : &other == &row ? 0
                                            : -1;
                })->terms;
            Id sum = graph_.number(0);
            for (std::size_t at = 0; at < model.size(); ++at) {
                sum = emit(Op::Add, sum,
                           emit(Op::Multiply, row.terms[at].value,
                                productOf(model[at].factors, model[at].constant)));
            }
            graph_.rename(sum, {"lineSum", true});
            const std::size_t pivot = heaviestOf(model);
            const Id scale = &model == &row.terms ? graph_.number(1)
                                                  : emit(Op::Divide, fixedWeightNode(row.terms[pivot]),
                                                         fixedWeightNode(model[pivot]));
            total = emit(Op::Add, total,
                         emit(Op::Multiply, sum, emit(Op::Multiply, productOf(row.outer, 1), scale)));
        }
        graph_.rename(total, old_[id].name);
        return total;
    }

    const Graph& old_;
    Graph graph_;
    const std::vector<GridValue>& values_;
    const std::vector<Lanes>& samples_;
    std::size_t axis_;
    std::vector<Variation> variations_;
    ExpressionNumbers<std::pair<std::uint32_t, int>> expressions_;
    std::uint32_t ownExpression_ = 0;
    int step_ = 0;
};

}  // namespace

std::optional<Graph> withRowSums(const Graph& graph, const std::vector<GridValue>& values,
                                 const std::vector<Lanes>& samples, std::size_t axis) {
    return RowSummer(graph, values, samples, axis).run();
}

}  // namespace shadelab::stage
