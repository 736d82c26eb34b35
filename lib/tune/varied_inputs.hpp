#pragma once

#include "technique/user_code.hpp"

namespace shadelab {

struct TuneOptions;

/// The number of the first view that the search does not see.
constexpr int kFirstUnseenView = 100;

/// What a user's code reads that may differ from one run of it to the next, besides time and the camera.
struct VariedInputs {
    std::optional<Size> mouseArea;
    std::vector<Parameter> ranged;          ///< The uniforms with a range that the technique does not set.
    std::vector<Parameter> parameters;      ///< All the uniforms that are left to the host.
    bool takesDerivatives = true;           ///< It may, or may have a mipmap chosen for it.
    bool fillsLights = false;               ///< Odd views have ShaderNode::fillsLights.
    std::vector<Channel> gameFrames;        ///< For a preset, one for each view.
    std::vector<Channel> unseenGameFrames;  ///< Those that only confirm a candidate.

    [[nodiscard]] std::vector<std::string> names() const;

    /// Gives a frame the inputs of one view. View 0 keeps the scene's own, and views 1 and 2 have opposite
    /// ends of each range. Odd views move the mouse.
    void applyTo(Frame& frame, int view) const;
};

inline bool isSetIn(const Technique& technique, const Parameter& parameter) {
    return technique.settings.contains(parameter.name) ||
           technique.arguments.contains(prefixedName(parameter.name));
}

/// Throws InputError if the options give a range to a uniform that the code lacks.
VariedInputs variedInputsOf(const UserCode& code, const ShaderNode& node, const TuneOptions& options);

}  // namespace shadelab
