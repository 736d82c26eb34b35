#pragma once

#include "tune/source/screening.hpp"

// The steps that the tuner can take through the settings of a user's edit sites.
namespace shadelab {

struct EditMove {
    /// How the values of its sites are found, by watching them.
    enum class Fit { None, Mean, Offset, Scale };

    std::size_t site = 0;
    int variant = 0;  ///< Tells apart the moves at one site, from one step to the next.
    std::vector<std::pair<std::size_t, double>> amounts;
    Fit fit = Fit::None;
    std::optional<std::size_t> copy;  ///< The Copy site whose version it changes, rather than the original.

    std::optional<int>
        milder;  ///< A variant that goes less far the same way. If that is too wrong, so is this.

    [[nodiscard]] std::tuple<std::size_t, int, std::optional<std::size_t>> key() const {
        return {site, variant, copy};
    }
};

/// The moves from these settings at one site, in the original or in the version of a Copy site.
std::vector<EditMove> movesAt(std::span<const EditSite> sites, const SiteSettings& settings, std::size_t site,
                              std::optional<std::size_t> copy);

/// The settings after a move. Nothing if a value that it needs cannot be found.
std::optional<SiteSettings> afterMove(std::span<const EditSite> sites, SiteSettings settings,
                                      const EditMove& move, Screening& screening);

/// Where the move is, and how the settings differ there from the user's code.
SourceEdit describeMove(const UserCode& code, std::span<const EditSite> sites, const SiteSettings& after,
                        const EditMove& move);

}  // namespace shadelab
