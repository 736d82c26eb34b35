#include "estimate/spirv.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <cstring>
#include <fstream>

#include "core/path.hpp"
#include "core/shell.hpp"
#include "core/temporary_folder.hpp"
#include "language/glsl_text.hpp"

namespace shadelab {
namespace {

// Vulkan has no rectangle textures, and ordinary ones cost the same. The names that are reserved there get
// others.
std::string asVulkanGlsl(const std::string& text) {
    const bool hasRectangles = text.find("sampler2DRect") != std::string::npos;
    return std::string("#version 450\n") +
           (hasRectangles
                ? "vec4 texelFetch(sampler2D map, ivec2 texel) { return texelFetch(map, texel, 0); }\n"
                  "ivec2 textureSize(sampler2D map) { return textureSize(map, 0); }\n"
                : "") +
           glsl::renamed(text.substr(text.find('\n') + 1), {{"sampler2DRect", "sampler2D"},
                                                            {"texture2D", "texture"},
                                                            {"sampler", "shadelab_sampler"},
                                                            {"sample", "shadelab_sample"},
                                                            {"buffer", "shadelab_buffer"}});
}

std::vector<std::uint32_t> wordsOfFile(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    const std::string bytes(std::istreambuf_iterator<char>(file), {});
    std::vector<std::uint32_t> words(bytes.size() / 4);
    std::copy_n(bytes.data(), 4 * words.size(), reinterpret_cast<char*>(words.data()));
    return words;
}

// See sections 2.3 and 3 of the specification of SPIR-V.
void addBindings(const std::vector<std::uint32_t>& words, SpirvProgram& program) {
    constexpr std::size_t kHeaderWords = 5;
    constexpr std::uint32_t kOpVariable = 59;
    constexpr std::uint32_t kOpDecorate = 71;
    constexpr std::uint32_t kBinding = 33;
    constexpr std::uint32_t kUniformConstant = 0;
    std::map<std::uint32_t, std::uint32_t> bindings;
    for (std::size_t at = kHeaderWords; at + 3 < words.size(); at += std::max(words[at] >> 16, 1U)) {
        const std::uint32_t opcode = words[at] & 0xFFFF;
        if (opcode == kOpDecorate && words[at + 2] == kBinding) {
            bindings[words[at + 1]] = words[at + 3];
        } else if (opcode == kOpVariable && bindings.contains(words[at + 2])) {
            program.isSampler[bindings[words[at + 2]]] = words[at + 3] == kUniformConstant;
        }
    }
}

}  // namespace

bool hasSpirvCompiler() {
    return std::system("glslangValidator --version >/dev/null 2>&1") == 0;
}

std::optional<SpirvProgram> compileToSpirv(const ShaderSources& sources) {
    const TemporaryFolder folder;
    std::ofstream(folder.path() / "a.vert") << asVulkanGlsl(sources.vertex.text);
    std::ofstream(folder.path() / "a.frag") << asVulkanGlsl(sources.fragment.text);
    const std::string command =
        fmt::format("cd {} && glslangValidator -V -R --amb --aml -l a.vert a.frag >/dev/null 2>&1",
                    quoteFor(Shell::Posix, toUtf8(folder.path())));
    if (std::system(command.c_str()) != 0) {
        return std::nullopt;
    }
    SpirvProgram program{wordsOfFile(folder.path() / "vert.spv"), wordsOfFile(folder.path() / "frag.spv")};
    addBindings(program.vertex, program);
    addBindings(program.fragment, program);
    return program;
}

}  // namespace shadelab
