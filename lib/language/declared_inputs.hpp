#pragma once

#include <optional>

#include "language/source.hpp"

namespace shadelab {

/// Something that a program's host must supply.
struct DeclaredInput {
    enum class Kind { Attribute, Uniform, Sampler, Block };

    Kind kind = Kind::Uniform;
    std::string name;
    std::string type;
    std::optional<int> location;
    std::string help;  ///< The comment beside its declaration.
};

const char* kindName(DeclaredInput::Kind kind);

/// Read from the shaders' own text, so the list cannot fall out of step with them.
std::vector<DeclaredInput> declaredInputs(const ShaderSources& sources);

}  // namespace shadelab
