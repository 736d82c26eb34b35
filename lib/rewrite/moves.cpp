#include "rewrite/moves.hpp"

#include <fmt/core.h>

#include <cmath>

namespace shadelab {

void MoveList::offer(SiteAmounts amounts, bool applies, std::optional<int> series) {
    const auto isInVersion = [&](const auto& entry) {
        return editable_.isInVersion(editable_.sites[entry.first], version_);
    };
    if (applies && amounts.front().second != amount && std::ranges::all_of(amounts, isInVersion)) {
        const bool hasMilder = series && lastOfSeries_.contains(*series);
        moves.push_back({{index, version_, variants_},
                         std::move(amounts),
                         hasMilder ? std::optional(lastOfSeries_[*series]) : std::nullopt});
    }
    if (series) {
        lastOfSeries_[*series] = variants_;
    }
    ++variants_;
}

SiteAmounts MoveList::sitesOf(std::string_view rewrite, const std::function<bool(const Site&)>& fits) const {
    SiteAmounts found;
    for (std::size_t other = 0; other < editable_.sites.size(); ++other) {
        const Site& candidate = editable_.sites[other];
        if (candidate.rewrite->traits.name == rewrite && candidate.first().unit == site.first().unit &&
            fits(candidate)) {
            found.emplace_back(other, settings_[other].amounts[version_]);
        }
    }
    return found;
}

std::vector<EditMove> movesAt(const EditableCode& editable, const Settings& settings, std::size_t site,
                              std::size_t version) {
    MoveList list(editable, settings, site, version);
    if (editable.isInVersion(list.site, version) &&
        !editable.isOverridden(list.site, settings, version, Rewrite::Original::RunsOnce)) {
        list.site.rewrite->listMoves(list);
    }
    return std::move(list.moves);
}

std::optional<Settings> settingsAfter(const EditableCode& editable, const Settings& before,
                                      const EditMove& move, const MeanAt& meanAt) {
    const std::size_t version = move.key.version;
    Settings after = before;
    for (const auto& [site, amount] : move.amounts) {
        // A clone follows the original wherever it has no amount of its own.
        for (std::size_t other = 0; other < kFunctionVersions; ++other) {
            const bool follows = version == 0 && before[site].amounts[other] == before[site].amounts[0];
            after[site].amounts[other] = other == version || follows ? amount : before[site].amounts[other];
        }
    }
    for (const auto& [site, amount] : move.amounts) {
        const Rewrite& rewrite = *editable.sites[site].rewrite;
        // A mean is over all versions, so here all get the one that is being fitted.
        const auto mean = [&, watched = site](bool isAfter) {
            Settings alike = isAfter ? after : before;
            for (Setting& setting : alike) {
                setting.amounts.fill(double{setting.amounts[version]});
            }
            return meanAt(alike, watched);
        };
        const std::optional<glm::dvec3> value =
            rewrite.traits.hasValue
                ? rewrite.fitValue(amount, {before[site].amounts[version], before[site].value}, mean)
                : glm::dvec3(0);
        if (!value) {
            return std::nullopt;
        }
        after[site].value = roundToThreeDigits(*value);
    }
    return after;
}

std::string describeMove(const EditableCode& editable, const EditMove& move) {
    const Site& site = editable.sites[move.key.site];
    std::string text = site.rewrite->describe(site, move.amounts.front().second);
    if (const Rewrite* other = editable.sites[move.amounts.back().first].rewrite; move.amounts.size() > 1) {
        text += other == site.rewrite ? fmt::format(" in {} places", move.amounts.size())
                                      : fmt::format(", {}", other->traits.clause);
    }
    if (move.key.version > 0) {
        const glsl::Node& call = *editable.clones[move.key.version - 1].calls.front();
        text += fmt::format(", in a copy of {}() for {}()", call.text, call.owner->name);
    }
    return text;
}

std::array<double, 4> countsBelow(double count) {
    std::array<double, 4> counts = {0.93, 0.82, 0.64, 0.4};
    double above = count;
    for (double& fewer : counts) {
        above = fewer = std::min(std::round(fewer * count), above - 1);
    }
    return counts;
}

}  // namespace shadelab
