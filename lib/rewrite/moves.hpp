#pragma once

#include "rewrite/sites.hpp"

// The steps that the tuner can take through the settings of a user's code.
namespace shadelab {

using SiteAmounts = std::vector<std::pair<std::size_t, double>>;

struct EditMove {
    struct Key {
        std::size_t site = 0;
        std::size_t version = 0;
        int variant = 0;  ///< Tells apart the moves at one site, from one step to the next.

        auto operator<=>(const Key&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
    };

    Key key;
    SiteAmounts amounts;  ///< Its own site's is first.
    /// A variant that goes less far the same way. If that is too wrong, so is this.
    std::optional<int> milder;
};

/// What a Rewrite offers the moves at one site to. It must make the same calls whatever the amounts are, and
/// use `applies` to leave one out.
class MoveList {
public:
    MoveList(const EditableCode& editable, const Settings& settings, std::size_t at, std::size_t version)
        : index(at),
          site(editable.sites[at]),
          amount(settings[at].amounts[version]),
          editable_(editable),
          settings_(settings),
          version_(version) {}

    const std::size_t index;
    const Site& site;
    const double amount;  ///< The site's, so far.
    std::vector<EditMove> moves;

    /// Each move of one `series` goes further than the one before.
    void offer(SiteAmounts amounts, bool applies, std::optional<int> series = {});
    void offer(double next, bool applies = true, std::optional<int> series = {}) {
        offer({{index, next}}, applies, series);
    }

    /// The sites of one kind of edit that fit, with their amounts so far.
    [[nodiscard]] SiteAmounts sitesOf(std::string_view rewrite,
                                      const std::function<bool(const Site&)>& fits) const;

private:
    const EditableCode& editable_;
    const Settings& settings_;
    std::size_t version_;
    int variants_ = 0;
    std::map<int, int> lastOfSeries_;
};

/// From these settings, at one site in one version of its function.
std::vector<EditMove> movesAt(const EditableCode& editable, const Settings& settings, std::size_t site,
                              std::size_t version = 0);

/// The mean of what a site watches under some settings.
using MeanAt = std::function<std::optional<glm::dvec3>(const Settings& settings, std::size_t site)>;

/// Nothing if a value that the move needs cannot be found.
std::optional<Settings> settingsAfter(const EditableCode& editable, const Settings& before,
                                      const EditMove& move, const MeanAt& meanAt);

std::string describeMove(const EditableCode& editable, const EditMove& move);

/// Four smaller counts, from a little smaller to a lot. Those that are not positive mean nothing.
std::array<double, 4> countsBelow(double count);

}  // namespace shadelab
