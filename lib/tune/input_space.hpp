#pragma once

#include "technique/user_code.hpp"
#include "tune/tune.hpp"
#include "tune/varied_inputs.hpp"

namespace shadelab {

/// All that a host may do to a user's code, as far as the code shows it.
struct InputSpace {
    std::vector<Situation> situations;  ///< Spread over it, and just past the thresholds that the code tests.
    JudgedOver varied;                  ///< Its mouse, uniforms and channels.
};

InputSpace exploreInputs(const Scene& scene, const UserCode& code, const VariedInputs& inputs,
                         const TuneOptions& options);

}  // namespace shadelab
