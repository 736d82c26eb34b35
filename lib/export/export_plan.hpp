#pragma once

#include "language/declared_inputs.hpp"
#include "shadergen/assembler.hpp"

namespace shadelab {

struct ExportedProgram {
    std::string name;  ///< Of its two files, without .vert and .frag.
    ShaderSpec spec;
    ShaderSources sources;
    std::vector<DeclaredInput> inputs;
};

struct ExportedDraw {
    std::vector<std::size_t> programs;  ///< In the order that they run; the last makes the picture.
};

struct ExportedFile {
    std::string name;
    std::string content;
};

/// Each different program that a frame needs, and which of them each draw takes.
struct ExportPlan {
    ExportPlan(const Frame& frame, const Technique& technique, Dialect dialect);

    ShaderSpec base;
    std::vector<ExportedProgram> programs;
    std::vector<ExportedDraw> draws;

private:
    std::vector<std::size_t> addPasses(const SurfaceFeatures& surface, bool tinted, Encoding encoding);
    std::size_t add(const ShaderSpec& spec);
};

const char* passName(Pass pass);

/// How to run the exported programs, in Markdown.
std::string exportGuide(const ExportPlan& plan, const std::vector<ExportedFile>& textures);

}  // namespace shadelab
