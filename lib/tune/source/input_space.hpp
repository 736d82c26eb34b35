#pragma once

#include "technique/user_code.hpp"
#include "tune/tune.hpp"

namespace shadelab {

/// One moment of a user's shader, as its host might run it.
struct Situation {
    Frame frame;
    Size size;
    std::map<std::string, std::vector<float>> uniforms;  ///< They override the technique's own.
    int images = 0;  ///< Situations with the same number have the same channels.
};

/// All that a host may do to a user's code, as far as the code shows it.
struct InputSpace {
    std::vector<Situation> situations;  ///< Spread over it, and just past the thresholds that the code tests.
    std::vector<std::string> description;  ///< "time from 0 to 300 s", and so on.
};

InputSpace exploreInputs(const Scene& scene, const UserCode& code, const TuneOptions& options);

}  // namespace shadelab
