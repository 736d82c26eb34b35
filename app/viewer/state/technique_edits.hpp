#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "render/renderer_table.hpp"
#include "technique/table.hpp"

// Each edit also resets the options that it leaves without effect, as a user who turns one knob expects.
namespace shadelab::viewer {

/// Throws InputError for a value that is not the option's.
Technique withOption(Technique technique, const Option& option, std::string_view value);
Technique withModel(Technique technique, std::shared_ptr<const Model> model);
Technique withArgument(Technique technique, const Parameter& parameter, const std::vector<float>& value);
/// The same for a whole shader's uniform. No value leaves it to the scene.
Technique withSetting(Technique technique, const Parameter& parameter, const std::vector<float>& value);
/// With the user's models read afresh, keeping the arguments that still fit. Throws InputError.
Technique withFreshModels(Technique technique);

/// The next built-in model, or the one before, that the renderer can draw with these options. For a
/// whole shader, the next rate.
Technique withNextModel(const Technique& technique, int step, RendererKind renderer);

/// The files of a user's models.
std::vector<std::filesystem::path> watchedFilesOf(const Technique& technique);

/// The technique's text, with a user's model named without its folder.
std::string shortName(const Technique& technique);

}  // namespace shadelab::viewer
