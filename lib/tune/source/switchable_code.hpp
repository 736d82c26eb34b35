#pragma once

#include "measure/profile/workload.hpp"
#include "rewrite/sites.hpp"

namespace shadelab {

/// What the edits need to know of how often each node runs, for each unit.
std::vector<Counts> countsFrom(const UserCode& code, const NodeTable& runs,
                               const OperationPrices& prices = {});

/// The user's code with every site's edit under the control of uniforms, so that any settings can be drawn
/// with no compiling. It records the operations that the edited code would run, or the values at one site.
class SwitchableCode {
public:
    SwitchableCode(const EditableCode& editable, const NodeTable& runs, const OperationPrices& prices = {});

    /// Each pixel's record has the operations in x.
    const Technique& counting(const Settings& settings);

    /// Each pixel's record has the sum of the values that the site sees before its edit, and in w their
    /// number.
    const Technique& watching(const Settings& settings, std::size_t site);

    /// The sites in code that other edits have taken out, or left uncalled or unread.
    [[nodiscard]] std::set<std::size_t> deadSites(const Settings& settings) const;

private:
    [[nodiscard]] std::optional<Amount> amountOf(std::size_t site, std::size_t version) const;
    [[nodiscard]] std::string switchableText(const CodeUnit& unit) const;
    void switchConstants(const CodeUnit& unit, glsl::Emitter& out) const;
    void setUniforms(const Settings& settings, std::optional<std::size_t> watched);

    /// The operations of one run of each region, without those that the settings leave dead. It can also add
    /// the sites that are not dead to `live`.
    std::map<const glsl::Node*, double> regionCosts(const Settings& settings, std::size_t version,
                                                    std::set<std::size_t>* live = nullptr) const;

    /// The edits' sites, and after them one for each region that is counted. Each has the slot of its number.
    EditableCode editable_;
    OperationPrices prices_;
    std::multimap<const glsl::Node*, std::size_t> sitesAt_;  ///< Of the edits.
    std::map<std::size_t, std::size_t> valueSlots_;          ///< By site.
    Technique technique_;
};

}  // namespace shadelab
