#pragma once

#include "measure/profile/profile.hpp"
#include "report/bench_report.hpp"
#include "report/json.hpp"

namespace shadelab {

/// The entry for a line of one of the profile's texts, or null.
const CodeShare* shareOfLine(const Profile& profile, const std::string& file, int line);

/// The functions, and the source with each line's share. A long text shows only the lines round those that
/// cost.
std::string profileText(const Profile& profile);
Json profileJson(const Profile& profile);
std::string profileHtml(const Profile& profile);

}  // namespace shadelab
