#pragma once

#include "tune/source/edit_sites.hpp"

namespace shadelab {

/// The user's code with every site's edit under the control of uniforms, so that any settings can be drawn
/// with no compiling. It records the operations that the edited code would run, or the values at one site.
class SwitchableCode {
public:
    SwitchableCode(const UserCode& code, std::span<const EditSite> sites, const NodeTable& runs);

    /// Each pixel's record has the operations in x.
    const Technique& counting(const SiteSettings& settings);

    /// Each pixel's record has the sum of the values that the site sees before its edit, and in w their
    /// number.
    const Technique& watching(const SiteSettings& settings, std::size_t site);

private:
    std::string switchableText(std::size_t unit);
    void setUniforms(const SiteSettings& settings, std::optional<std::size_t> watched);

    /// The operations of one run of each region, without those that the settings leave dead.
    [[nodiscard]] std::map<const glsl::Node*, double> regionCosts(const SiteSettings& settings,
                                                                  std::size_t version) const;

    const UserCode& code_;
    std::span<const EditSite> sites_;
    std::multimap<const glsl::Node*, std::size_t> sitesAt_;
    std::vector<std::size_t> valueSlots_;  ///< For each site. Its amounts are in the slot of its own number.
    std::map<const glsl::Node*, std::size_t> regionSlots_;
    std::size_t slots_ = 0;
    Technique technique_;
};

}  // namespace shadelab
