#pragma once

#include "language/preprocessor.hpp"
#include "technique/model.hpp"

namespace shadelab {

/// Reads a .glsl, .brdf or .binary file. In its source, uniforms have no initializers.
Model readUserModel(std::string_view name, const std::filesystem::path& path);

/// The same for the text that such a file would hold. Its includes are beside `path`.
Model modelFromText(std::string_view name, std::string text, const std::filesystem::path& path);

/// The two steps of that. In the first, the text has the number 0.
std::unique_ptr<glsl::Preprocessor> preprocessModel(std::string_view text, const std::filesystem::path& path);
Model withSource(Model model, UserSource source);

/// GLSL that declares all that a model may use without including it.
std::string modelPrelude();

/// A preprocessor for the library's files, to which every point of selection is already chosen.
glsl::Preprocessor libraryPreprocessor(glsl::Flags flags = {});

/// The files of the library that any model may call without including them.
std::string libraryInScope(glsl::Preprocessor& preprocessor);

/// Whether it is BRDF Explorer's .brdf or MERL's .binary.
bool isBrdfFile(const std::filesystem::path& path);
/// Whether the file is a whole fragment shader, rather than a reflectance model.
bool isWholeShader(const std::filesystem::path& path);
Model shaderModel(std::string_view name, const std::shared_ptr<const Effect>& effect);

}  // namespace shadelab
