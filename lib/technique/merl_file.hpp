#pragma once

#include "technique/model.hpp"

namespace shadelab {

/// A table of the MERL BRDF database, as a model. Throws InputError.
Model merlModel(std::string_view name, std::string_view bytes, const std::filesystem::path& path);

}  // namespace shadelab
