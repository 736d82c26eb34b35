#pragma once

#include "rewrite/moves.hpp"
#include "tests/gl/image_support.hpp"
#include "tune/source/screening.hpp"

namespace shadelab::test {

/// A shader at 16x16 with all its sites, and the two ways to draw it with edits.
struct Edited {
    explicit Edited(const Scene& scene, double seconds = 1) : frame(frameAt(scene, seconds)) {}

    const Frame frame;
    const UserCode code{parseTechnique("source"), frame.shader};
    const TuneOptions options{.settings = {{16, 16}}};
    const NodeTable runs = RunCounter(glRenderer(), code).runs({options.settings, {frame}});
    const EditableCode editable{code, countsFrom(code, runs), 100};
    mutable Screening screening{glRenderer(), editable, runs, {&frame, 1}, {}, 1, options};

    [[nodiscard]] std::string textOf(const Settings& settings) const {
        return editable.editedTexts(settings).back();
    }

    [[nodiscard]] Image drawWritten(const Settings& settings) const {
        return renderImage(glRenderer(), frame, code.withTexts(editable.editedTexts(settings), "tuned"),
                           options.settings);
    }

    [[nodiscard]] Image drawScreened(const Settings& settings) const {
        return glRenderer()
            .createPipeline(SwitchableCode(editable, runs).counting(settings), options.settings)
            ->record(frame)
            .picture;
    }

    [[nodiscard]] bool isAt(const Site& site, std::string_view rewrite, std::string_view start) const {
        return site.rewrite->traits.name == rewrite && shadelab::textOf(code, site.range).starts_with(start);
    }

    /// The first of a kind whose text starts so.
    [[nodiscard]] std::size_t siteAt(std::string_view rewrite, std::string_view start) const {
        const auto found = std::ranges::find_if(editable.sites,
                                                [&](const Site& site) { return isAt(site, rewrite, start); });
        EXPECT_NE(found, editable.sites.end()) << rewrite << " at " << start;
        return found == editable.sites.end() ? 0 : static_cast<std::size_t>(found - editable.sites.begin());
    }

    /// With one amount at all the sites of a kind whose text starts so.
    [[nodiscard]] Settings with(std::string_view rewrite, std::string_view start, double amount,
                                Settings settings = {}) const {
        settings = settings.empty() ? editable.neutralSettings() : settings;
        for (std::size_t site = siteAt(rewrite, start); site < settings.size(); ++site) {
            if (isAt(editable.sites[site], rewrite, start)) {
                settings[site].amounts.fill(amount);
            }
        }
        return settings;
    }

    [[nodiscard]] Settings withExactEdits(Settings settings) const {
        for (std::size_t site = 0; site < settings.size(); ++site) {
            if (editable.sites[site].rewrite->traits.isExact) {
                settings[site].amounts.fill(1);
            }
        }
        return settings;
    }

    /// After each of about `most` moves that involve a kind of edit, spread over all that there are.
    [[nodiscard]] std::vector<Settings> settingsFor(const Rewrite& rewrite, std::size_t version,
                                                    std::size_t most = 8) const {
        std::vector<EditMove> moves;
        for (std::size_t site = 0; site < editable.sites.size(); ++site) {
            std::ranges::copy_if(movesAt(editable, editable.neutralSettings(), site, version),
                                 std::back_inserter(moves), [&](const EditMove& move) {
                                     return editable.sites[move.amounts.back().first].rewrite == &rewrite;
                                 });
        }
        std::vector<Settings> all;
        for (std::size_t index = 0; index < std::min(most, moves.size()); ++index) {
            const EditMove& move =
                moves[moves.size() - 1 - index * moves.size() / std::min(most, moves.size())];
            all.push_back(settingsAfter(editable, editable.neutralSettings(), move,
                                        [&](const Settings& settings, std::size_t site) {
                                            return screening.meanAt(settings, site);
                                        })
                              .value());
        }
        return all;
    }
};

}  // namespace shadelab::test
