#pragma once

#include "tune/source/edit_sites.hpp"

namespace shadelab {

/// The code by which a Hoist or a Specialize site works values out once.
struct HoistedCode {
    std::string name;          ///< Of the global, or of the function's copy, that takes the site's place.
    std::string declarations;  ///< To go before the site's function.
    /// To go first in the entry point. A model has no such place, so its globals have initializers instead.
    std::string assignments;
};

/// New names are ones that `words` lacks, and are added to it.
HoistedCode hoistedCode(const UserCode& code, const EditSite& site, glsl::Names& words);

}  // namespace shadelab
