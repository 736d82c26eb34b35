#pragma once

#include "language/preprocessor.hpp"
#include "technique/model.hpp"

namespace shadelab {

/// Reads a .glsl or .brdf file. In its source, uniforms have no initializers.
Model readUserModel(std::string_view name, const std::filesystem::path& path);

/// A preprocessor for the library's files, to which every point of selection is already chosen.
glsl::Preprocessor libraryPreprocessor(glsl::Flags flags = {});

/// The files of the library that any model may call without including them.
std::string libraryInScope(glsl::Preprocessor& preprocessor);

/// Whether the file is a whole fragment shader, rather than a reflectance model.
bool isWholeShader(const std::filesystem::path& path);
Model shaderModel(std::string_view name, std::shared_ptr<const ImageShader> shader);

}  // namespace shadelab
