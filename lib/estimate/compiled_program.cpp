#include "estimate/compiled_program.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace shadelab {
namespace {

scalar::ScalarCode compiledOrRefused(const ShaderStage& stage) {
    try {
        return scalar::compileStage(stage.text);
    } catch (const InputError& error) {
        const UserSource* source = stage.userSource.get();
        throw InputError(fmt::format(
            "cannot estimate {}: {}", source != nullptr ? source->lines.back().file : "a shader of the lab's",
            source != nullptr && !source->fault.empty() ? "the lab cannot parse " + source->fault
                                                        : error.what()));
    }
}

scalar::Ids rootsOf(const scalar::ScalarCode& code, const std::function<bool(const std::string&)>& keeps) {
    scalar::Ids roots = {code.discarded};
    for (const auto& [name, values] : code.outputs) {
        if (keeps(name)) {
            roots.insert(roots.end(), values.begin(), values.end());
        }
    }
    return roots;
}

bool readsInput(const CompiledStage& stage, const std::string& name) {
    for (scalar::Id id = 0; id < stage.isLive.size(); ++id) {
        const scalar::Instruction& instruction = stage.code.instructions[id];
        if (stage.isLive[id] && instruction.op == scalar::Op::Input) {
            const std::string_view leaf = stage.code.leaves[instruction.immediate].name;
            if (leaf.substr(0, leaf.find_first_of("[.")) == name) {
                return true;
            }
        }
    }
    return false;
}

FragmentProbe probeOf(const CompiledStage& fragment, std::span<const scalar::Leaf* const> probed) {
    const std::string version = fragment.source.text.substr(0, fragment.source.text.find('\n'));
    const bool isEs = version.ends_with("es");
    FragmentProbe probe{
        fmt::format("{}\n{}{}uniform int shadelab_draw, shadelab_part;\nout vec4 shadelab_probed;\n"
                    "void main() {{\n    shadelab_probed = vec4(shadelab_draw + 1, {}, 0, 0);\n",
                    version, isEs ? "precision highp float;\n" : "", fragment.code.inputDeclarations,
                    isEs ? "0" : "gl_PrimitiveID")};
    for (std::size_t index = 0; index < probed.size(); ++index) {
        probe.parts = static_cast<int>(index / 4) + 2;
        probe.text += fmt::format("    if (shadelab_part == {}) shadelab_probed[{}] = float({});\n",
                                  probe.parts - 1, index % 4, probed[index]->spelling);
    }
    probe.text += "}\n";
    return probe;
}

}  // namespace

CompiledStage::CompiledStage(const ShaderStage& stage, const GpuTraits& traits,
                             const std::function<bool(const std::string&)>& keeps)
    : source(stage),
      code(compiledOrRefused(stage)),
      isLive(scalar::liveInstructions(code, rootsOf(code, keeps))),
      charges(scalar::chargesFor(code, isLive, traits)),
      runner(code, charges, traits) {}

CompiledProgram::CompiledProgram(const ShaderSources& sources, const GpuTraits& traits)
    : fragment(sources.fragment, traits, [](const std::string&) { return true; }),
      vertex(sources.vertex, traits,
             [&](const std::string& name) { return name.starts_with("gl_") || readsInput(fragment, name); }) {
    std::ranges::copy_if(fragment.runner.inputs(), std::back_inserter(probed), [](const scalar::Leaf* leaf) {
        return leaf->name != "gl_FragCoord" || leaf->component > 1;
    });
    probe = probeOf(fragment, probed);
}

}  // namespace shadelab
