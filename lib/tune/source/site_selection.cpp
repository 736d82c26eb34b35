#include "tune/source/site_selection.hpp"

#include <algorithm>

namespace shadelab {
namespace {

/// Whether a tab that the site was not found in, or that must stay exact, also runs its text.
bool isSharedUnsafely(const UserCode& code, const EditSite& site) {
    for (std::size_t index = 0; index < code.units.size(); ++index) {
        const CodeUnit& other = code.units[index];
        const bool isListed = std::ranges::count(site.occurrences, index, &EditSite::Occurrence::unit) > 0;
        const auto runsIt = [&](const glsl::Function* function) {
            return function->isUsers() &&
                   other.rangeOf(*function->definition).value_or(TextRange()).holds(site.range);
        };
        if (isListed ? other.carriesState : std::ranges::any_of(other.usage->functions(), runsIt)) {
            return true;
        }
    }
    return false;
}

/// Text in a macro may mean another variable at each use.
bool isHoistedAlike(const UserCode& code, const EditSite& site) {
    const CodeUnit& own = code.units[site.unit()];
    const auto isLocal = [](const glsl::Node* node) {
        return node->variable != nullptr && node->variable->storage == glsl::Variable::Storage::Local;
    };
    return own.originOf(site.node().first).use.begin == site.range.begin ||
           std::ranges::none_of(own.program->subtree(site.node()), isLocal);
}

}  // namespace

std::vector<EditSite> largestSites(const UserCode& code, std::span<const EditSite> sites, std::size_t most) {
    std::vector<std::size_t> order;
    for (std::size_t index = 0; index < sites.size(); ++index) {
        // What is written in a bound is edited as the bound.
        const auto holdsIt = [&](const EditSite& other) {
            return other.kind == EditSite::Kind::Bound && other.range.holds(sites[index].range);
        };
        const bool isBound =
            sites[index].kind != EditSite::Kind::Bound && std::ranges::any_of(sites, holdsIt);
        const bool isAmbiguous =
            (sites[index].kind == EditSite::Kind::Hoist && !isHoistedAlike(code, sites[index])) ||
            (sites[index].kind == EditSite::Kind::Specialize && sites[index].occurrences.size() > 1);
        if (!isBound && !isAmbiguous && !isSharedUnsafely(code, sites[index])) {
            order.push_back(index);
        }
    }
    // A term is large mostly because it matters, so loops and stand-ins go before terms of their size.
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t index) {
        const EditSite& site = sites[index];
        return site.isExact()       ? 1 + site.share
               : site.removesCode() ? std::min(site.share, 0.2)
                                    : 2 * site.share;
    });
    order.resize(std::min(order.size(), most));

    std::vector<EditSite> kept;
    const auto renumbered = [&](const std::vector<std::size_t>& indices) {
        std::vector<std::size_t> places;
        for (const std::size_t index : indices) {
            const auto place = std::find(order.begin(), order.end(), index);
            places.insert(places.end(), place != order.end() ? 1 : 0,
                          static_cast<std::size_t>(place - order.begin()));
        }
        return places;
    };
    for (const std::size_t index : order) {
        EditSite& site = kept.emplace_back(sites[index]);
        for (std::optional<std::size_t>* link : {&site.stride, &site.endTest}) {
            const std::vector<std::size_t> places = renumbered({link->value_or(sites.size())});
            *link = places.empty() ? std::nullopt : std::optional(places.front());
        }
        site.weights = renumbered(site.weights);
        site.corrections = renumbered(site.corrections);
    }
    return kept;
}

}  // namespace shadelab
