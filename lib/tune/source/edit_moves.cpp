#include "tune/source/edit_moves.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "language/syntax/tree_edits.hpp"
#include "tune/source/stand_ins.hpp"

namespace shadelab {
namespace {

/// The version that a Copy site calls or, if it has none yet, a free one. 0 if it can have none: there is no
/// room, or it would call or be called by another copy.
std::size_t versionFor(std::span<const EditSite> sites, const SiteSettings& settings, std::size_t copy) {
    if (settings[copy].amounts[0] != 0) {
        return static_cast<std::size_t>(settings[copy].amounts[0]);
    }
    std::set<std::size_t> used = {0};
    for (std::size_t index = 0; index < sites.size(); ++index) {
        if (sites[index].kind == EditSite::Kind::Copy && settings[index].amounts[0] != 0) {
            if (sites[index].reaches.contains(sites[copy].node().owner) ||
                sites[copy].reaches.contains(sites[index].node().owner)) {
                return 0;
            }
            used.insert(static_cast<std::size_t>(settings[index].amounts[0]));
        }
    }
    return used.size() == kFunctionVersions ? 0 : used.contains(1) ? 2 : 1;
}

class MoveLister {
public:
    MoveLister(std::span<const EditSite> sites, const SiteSettings& settings, std::size_t index,
               std::size_t version)
        : sites_(sites),
          settings_(settings),
          index_(index),
          site_(sites[index]),
          version_(version),
          amount_(amountOf(index)) {}

    std::vector<EditMove> list() {
        switch (site_.kind) {
            case EditSite::Kind::Number:
                listNumbers();
                break;
            case EditSite::Kind::Bound:
                listShorterLoops();
                break;
            case EditSite::Kind::Weight:
                // Longer steps end a march sooner.
                offerAmount(tidied(amount_ * 1.15), site_.mayEndLoop && site_.node().parent->text != "*=");
                break;
            case EditSite::Kind::Exit:
                for (const double tolerance : {1e-4, 2e-3, 3e-2}) {
                    offerAmount(tolerance, amount_ == 0);
                    goFurther(1);
                }
                offerAmount(tidied(3 * amount_));
                break;
            case EditSite::Kind::Constant:
                offer({{index_, 1}}, amount_ == 0, EditMove::Fit::Mean);
                offerAmount(1, amount_ == 0 && site_.node().parent->text.starts_with('+') &&
                                   site_.node().parent->kind == glsl::Node::Kind::Binary);
                break;
            case EditSite::Kind::Break:
            case EditSite::Kind::Skip:
                offerAmount(1, amount_ == 0);
                break;
            case EditSite::Kind::StandIn:
                listStandIns();
                break;
            default:
                break;
        }
        return std::move(moves_);
    }

private:
    using Amounts = std::vector<std::pair<std::size_t, double>>;

    [[nodiscard]] double amountOf(std::size_t site) const { return settings_[site].amounts[version_]; }

    void offer(Amounts amounts, bool applies, EditMove::Fit fit = EditMove::Fit::None) {
        const auto canDiffer = [&](const auto& amount) {
            return version_ == 0 || sites_[amount.first].hasVersions;
        };
        if (applies && std::ranges::all_of(amounts, canDiffer)) {
            moves_.push_back({index_, variants_, std::move(amounts), fit});
        }
        ++variants_;
    }

    /// Has each of the last variants that were offered go further than the one this many before it.
    void goFurther(int count) {
        for (EditMove& move : moves_) {
            move.milder = move.variant >= variants_ - count && move.variant >= count
                              ? std::optional(move.variant - count)
                              : move.milder;
        }
    }

    void offerAmount(double amount, bool applies = true) {
        offer({{index_, amount}}, applies && amount != amount_);
    }

    /// Smaller counts than this one, by a little and by a lot.
    static std::array<double, 4> fewerThan(double count) {
        std::array<double, 4> counts = {0.93, 0.82, 0.64, 0.4};
        double above = count;
        for (double& fewer : counts) {
            above = fewer = std::min(std::round(fewer * count), above - 1);
        }
        return counts;
    }

    void listNumbers() {
        if (site_.node().type.base != glsl::Type::Base::Float) {
            for (const double count : fewerThan(amount_)) {
                offerAmount(count, count >= 1);
                goFurther(1);
            }
            return;
        }
        for (const double factor : {1.15, 1.5, 2.5}) {
            offerAmount(tidied(amount_ * factor));
            offerAmount(tidied(amount_ / factor));
            goFurther(2);
        }
        // A tolerance is near 0, and the opacity at which to stop is near 1.
        offerAmount(tidied(amount_ * 5), amount_ < 0.05);
        offerAmount(tidied(1 - 3 * (1 - amount_)), amount_ > 0.89 && amount_ < 1);
    }

    void listShorterLoops() {
        const double stride = site_.stride ? amountOf(*site_.stride) : 1;
        const double count = site_.iterations - amount_;
        const auto weighted = [&](Amounts amounts, double factor) {
            for (const std::size_t weight : site_.weights) {
                amounts.emplace_back(weight, tidied(amountOf(weight) * factor));
            }
            return amounts;
        };
        const auto corrected = [&](Amounts amounts, double form) {
            for (const std::size_t correction : site_.corrections) {
                amounts.emplace_back(correction, form);
            }
            return amounts;
        };
        for (const double fewer : fewerThan(count)) {
            const Amounts cut = {{index_, site_.iterations - fewer}};
            offer(cut, fewer >= 1);
            offer(corrected(cut, 1), fewer >= 1 && !site_.corrections.empty(), EditMove::Fit::Offset);
            offer(corrected(cut, 2), fewer >= 1 && !site_.corrections.empty(), EditMove::Fit::Scale);
            offer(weighted(cut, count / std::max(fewer, 1.0)), fewer >= 1 && !site_.weights.empty());
            goFurther(4);
        }
        if (site_.stride) {
            const bool isWhole = sites_[*site_.stride].node().type.base != glsl::Type::Base::Float;
            for (const double longer :
                 {isWhole ? stride + 1 : tidied(1.25 * stride), isWhole ? stride + 2 : tidied(2 * stride)}) {
                offer(weighted({{*site_.stride, longer}}, longer / stride), longer < count);
                offer(corrected({{*site_.stride, longer}}, 2), longer < count && !site_.corrections.empty(),
                      EditMove::Fit::Scale);
            }
        }
    }

    // One call seldom saves enough to be measured, so the first in a function also leads all that are like
    // it.
    void listStandIns() {
        const std::vector<const StandIn*> standIns = standInsFor(site_.node());
        for (std::size_t choice = 1; choice <= standIns.size(); ++choice) {
            const auto amount = static_cast<double>(choice);
            Amounts alike;
            for (std::size_t other = 0; other < sites_.size(); ++other) {
                const EditSite& call = sites_[other];
                if (call.kind == site_.kind && call.node().owner == site_.node().owner &&
                    amountOf(other) < amount && standInsFor(call.node()) == standIns) {
                    alike.emplace_back(other, amount);
                }
            }
            offerAmount(amount, amount > amount_);
            offer(alike, alike.size() > 1 && alike.front().first == index_);
            goFurther(site_.node().text == "pow" ? 0 : 2);
        }
    }

    std::span<const EditSite> sites_;
    const SiteSettings& settings_;
    std::size_t index_;
    const EditSite& site_;
    std::size_t version_;
    double amount_;
    int variants_ = 0;
    std::vector<EditMove> moves_;
};

/// The value that brings a Correction's variable back to the mean that it has in the user's code.
std::optional<glm::dvec3> correctionFor(std::size_t site, const SiteSettings& before,
                                        const SiteSettings& after, std::size_t version,
                                        Screening& screening) {
    // The mean is over all versions, so here all get the one that is being fitted.
    const auto meanUnder = [&](SiteSettings settings) {
        for (SiteSetting& setting : settings) {
            setting.amounts.fill(double{setting.amounts[version]});
        }
        return screening.meanAt(settings, site);
    };
    const std::optional<glm::dvec3> old = meanUnder(before);
    const std::optional<glm::dvec3> now = meanUnder(after);
    if (!old || !now) {
        return std::nullopt;
    }
    const double form = before[site].amounts[version];
    const glm::dvec3 wanted = form == 2 ? *old * before[site].value : *old + form * before[site].value;
    return after[site].amounts[version] == 1
               ? wanted - *now
               : glm::mix(wanted / *now, glm::dvec3(1), glm::equal(*now, glm::dvec3(0)));
}

std::string shortText(const CodeUnit& unit, const glsl::Node& node) {
    constexpr std::size_t kLongest = 44;
    const std::string text = glsl::spellingOf(*unit.program, node);
    return text.size() > kLongest ? text.substr(0, kLongest - 3) + "..." : text;
}

std::string describeLoop(std::span<const EditSite> sites, const SiteSettings& after, std::size_t index,
                         std::size_t version) {
    const EditSite& site = sites[index];
    const auto isActive = [&](std::size_t other) {
        return after[other].amounts[version] != sites[other].neutral;
    };
    std::vector<std::string> parts;
    if (const double cut = after[index].amounts[version]; cut != 0) {
        parts.push_back(fmt::format("runs {} iteration{} fewer", cut, cut == 1 ? "" : "s"));
    }
    if (site.stride && isActive(*site.stride)) {
        parts.push_back(fmt::format("takes steps {} times as long", after[*site.stride].amounts[version]));
    }
    return "The loop " + join(parts, " and ") +
           (std::ranges::any_of(site.weights, isActive) ? ", with its weights scaled" : "") +
           (std::ranges::any_of(site.corrections, isActive) ? ", with its sum corrected" : "");
}

}  // namespace

std::vector<EditMove> movesAt(std::span<const EditSite> sites, const SiteSettings& settings, std::size_t site,
                              std::optional<std::size_t> copy) {
    const std::size_t version = copy ? versionFor(sites, settings, *copy) : 0;
    if (sites[site].needsCompiling ||
        (copy && (version == 0 || !sites[*copy].reaches.contains(sites[site].node().owner)))) {
        return {};
    }
    for (std::size_t outer = 0; outer < sites.size(); ++outer) {
        const bool isWithin = outer != site && sites[outer].range.holds(sites[site].range) &&
                              sites[site].kind != EditSite::Kind::Weight;
        if (isWithin && sites[outer].removesCode() && settings[outer].amounts[version] != 0) {
            return {};
        }
    }
    std::vector<EditMove> moves = MoveLister(sites, settings, site, version).list();
    for (EditMove& move : moves) {
        move.copy = copy;
    }
    return moves;
}

std::optional<SiteSettings> afterMove(std::span<const EditSite> sites, SiteSettings settings,
                                      const EditMove& move, Screening& screening) {
    const SiteSettings before = settings;
    const std::size_t version = move.copy ? versionFor(sites, settings, *move.copy) : 0;
    if (move.copy) {
        settings[*move.copy].amounts.fill(static_cast<double>(version));
    }
    for (const auto& [site, amount] : move.amounts) {
        // A copy follows the original wherever it has no amount of its own.
        for (std::size_t other = 0; other < kFunctionVersions; ++other) {
            const bool follows = version == 0 && before[site].amounts[other] == before[site].amounts[0];
            settings[site].amounts[other] =
                other == version || follows ? amount : before[site].amounts[other];
        }
    }
    for (const auto& [site, amount] : move.amounts) {
        const std::optional<glm::dvec3> value =
            !sites[site].hasValue() || move.fit == EditMove::Fit::None ? glm::dvec3(0)
            : move.fit == EditMove::Fit::Mean                          ? screening.meanAt(before, site)
                                              : correctionFor(site, before, settings, version, screening);
        if (!value) {
            return std::nullopt;
        }
        settings[site].value = {tidied(value->x), tidied(value->y), tidied(value->z)};
    }
    return settings;
}

SourceEdit describeMove(const UserCode& code, std::span<const EditSite> sites, const SiteSettings& after,
                        const EditMove& move) {
    const EditSite& site = sites[move.site];
    const CodeUnit& unit = code.units[site.unit()];
    const std::size_t version = move.copy ? static_cast<std::size_t>(after[*move.copy].amounts[0]) : 0;
    const double amount = after[move.site].amounts[version];
    const std::string_view before = textOf(code, {site.range.text, 0, site.range.begin});
    SourceEdit edit{code.texts[site.range.text].name, static_cast<int>(std::ranges::count(before, '\n')) + 1};
    switch (site.kind) {
        case EditSite::Kind::Number:
            edit.description = fmt::format("{} becomes {}", textOf(code, site.range),
                                           glsl::literalOf(site.node().type, {amount}));
            break;
        case EditSite::Kind::Bound:
            edit.description = describeLoop(sites, after, move.site, version);
            break;
        case EditSite::Kind::Weight:
            edit.description =
                fmt::format("The step {} is {} times as long", shortText(unit, site.node()), amount);
            break;
        case EditSite::Kind::Exit:
            edit.description =
                fmt::format("The loop ends once {} is within {} of zero", site.variable->name, amount);
            break;
        case EditSite::Kind::Break:
            edit.description = "The loop ends at the first iteration that it would pass over";
            break;
        case EditSite::Kind::EndTest:
            edit.description = "The loop also tests its counter at the end";
            break;
        case EditSite::Kind::Hoist:
            edit.description = fmt::format("{} is worked out once", shortText(unit, site.node()));
            break;
        case EditSite::Kind::Specialize:
            edit.description =
                fmt::format("The part of {} that is the same for every pixel is worked out once",
                            shortText(unit, site.node()));
            break;
        case EditSite::Kind::Constant:
            edit.description = fmt::format("{} becomes a constant", shortText(unit, site.node()));
            break;
        case EditSite::Kind::StandIn:
            edit.description =
                fmt::format("{}() becomes {}(){}", site.node().text,
                            standInsFor(site.node()).at(static_cast<std::size_t>(amount) - 1)->name,
                            move.amounts.size() > 1 ? fmt::format(" in {} places", move.amounts.size()) : "");
            break;
        default:
            edit.description = fmt::format("{} is dropped", shortText(unit, site.node()));
    }
    if (move.copy) {
        const glsl::Node& call = sites[*move.copy].node();
        edit.description += fmt::format(", in a copy of {}() for {}()", call.text, call.owner->name);
    }
    return edit;
}

}  // namespace shadelab
