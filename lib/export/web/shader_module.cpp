// shader.js is the script of web/module, and then its data: a Playable, and the effect and options that this
// was planned from, which hosts/web_module.cpp reads back.
#include "export/web/shader_module.hpp"

#include <fmt/core.h>

#include "core/embedded.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "effect/inputs.hpp"
#include "export/size_rules.hpp"
#include "export/web/page_text.hpp"
#include "export/web/playable.hpp"
#include "hosts/web_module.hpp"
#include "language/webgl_rules.hpp"
#include "render/checks.hpp"
#include "scene/channel_patterns.hpp"
#include "shadergen/shader_code.hpp"
#include "technique/user_code.hpp"

namespace shadelab {
namespace {

constexpr const char* kModuleFile = "shader.js";

Channels resolvedInputs(const EffectPass& pass, const PassCode& code) {
    Channels inputs;
    for (std::size_t number = 0; number < code.numbered.size(); ++number) {
        if (const std::optional<Channel>& channel = code.numbered[number]) {
            inputs[std::to_string(number)] = *channel;
        }
    }
    for (const BoundSampler& sampler : code.samplers) {
        inputs[glsl::nameAsWritten(sampler.variable.name)] = sampler.channel;
    }
    if (code.sizingInput) {
        inputs[pass.sizingInput] = *code.sizingInput;
    }
    for (auto& [name, channel] : inputs) {
        channel.placeholderFor.clear();
    }
    return inputs;
}

/// The technique's effect with its includes, defines and images taken in, so that it needs no other file.
Effect selfContainedEffect(const ShaderCode& code) {
    const Effect& original = code.part.effect;
    Effect effect = preprocessedEffect(code.part);
    effect.listsAllInputs = true;
    for (std::size_t index = 0; index < effect.passes.size(); ++index) {
        EffectPass& pass = effect.passes[index];
        pass.inputs = resolvedInputs(pass, code.passes[index]);
        // The module holds no roles, and a pass that draws only among meshes has nothing to do here.
        if (code.passes[index].drawing == Drawing::Nothing) {
            pass = {pass.name,
                    {pass.fragment.name, "void main() { gl_FragColor = vec4(0.0); }\n"},
                    {},
                    {},
                    SizeRule::absolute({1, 1})};
        }
        for (auto& [name, channel] : pass.inputs) {
            if (channel.floats || channel.kind == Channel::Kind::Scene) {
                throw InputError(fmt::format("shader.js holds only images of 8 bits, and {} reads {}", name,
                                             channel.source));
            }
            channel.flips = channel.flips != (channel.kind == Channel::Kind::Image &&
                                              code.part.technique.yAxis == YAxis::Down);
        }
    }
    // A discard under a false #if kept its buffer at every pixel, and that is what was judged.
    const std::vector<BufferUse> before = bufferUses(original);
    const std::vector<BufferUse> after = bufferUses(effect);
    for (std::size_t index = 0; index < before.size(); ++index) {
        if (before[index].history > after[index].history) {
            effect.passes[index].fragment.text += "\n// With other defines, it may discard\n";
        }
    }
    return effect;
}

/// The technique for that effect as a scene, with the values that the original scene gave.
Technique techniqueOfModule(Technique technique, const ShaderNode& node, const ShaderCode& code) {
    technique.model = loadModel(kSourceModel);
    technique.vertex = nullptr;
    for (const std::string& sampler : code.passes.back().absentImages) {
        setUniform(technique, sampler + "Resolution", {0});
    }
    std::erase_if(technique.settings, [](const auto& setting) {
        return setting.first.starts_with(kDefinePrefix) || setting.second.channel.has_value();
    });
    for (const Parameter& parameter : code.parameters) {
        if (const auto given = node.uniforms.find(parameter.name);
            given != node.uniforms.end() && !technique.settings.contains(parameter.name)) {
            std::vector<float> values = given->second;
            values.resize(values.size() == 1 ? parameter.initial.size() : values.size(),
                          float{values.front()});
            setUniform(technique, parameter.name, values);
        }
    }
    return technique;
}

Json moduleChannelJson(const Channel& channel, PageStore& store) {
    Json json = Json::object();
    if (!channel.image) {
        json.set("pass", channel.pass).set("frames_ago", channel.framesAgo);
    } else if (channel.source.starts_with(kBuiltInPrefix)) {
        json.set("builtin", channel.source.substr(kBuiltInPrefix.size()));
    } else {
        json.set("image", store.addImage(channel.image, channel.encoding).front());
    }
    if (channel.filter) {
        json.set("filter", web_module::nameIn(web_module::kFilters, *channel.filter));
    }
    if (channel.wrap) {
        json.set("wrap", web_module::nameIn(web_module::kWraps, *channel.wrap));
    }
    return json.set("flip", channel.flips).set("srgb", channel.encoding == Encoding::Srgb);
}

Json modulePassJson(const EffectPass& pass, PageStore& store) {
    Json inputs = Json::object();
    for (const auto& [name, channel] : pass.inputs) {
        inputs.set(name, moduleChannelJson(channel, store));
    }
    Json json = Json::object({{"name", pass.name}, {"fragment", pass.fragment.text}, {"inputs", inputs}});
    if (!pass.vertex.text.empty()) {
        json.set("vertex", pass.vertex.text);
    }
    if (pass.size != SizeRule()) {
        json.set("width_rule", lengthRuleJson(pass.size.width, {}))
            .set("height_rule", lengthRuleJson(pass.size.height, {}))
            .set("sizing_input", pass.sizingInput);
    }
    if (pass.role == EffectPass::Role::Cube) {
        json.set("cube", true);
    }
    if (pass.clears) {
        json.set("clears", true);
    }
    if (pass.format) {
        json.set("format", web_module::nameIn(web_module::kFormats, *pass.format));
    }
    return json;
}

/// The types in them name files that the module does not come with.
std::string withoutDocComments(std::string script) {
    for (std::size_t start = script.find("/**"); start != std::string::npos;
         start = script.find("/**", start)) {
        std::size_t end = script.find("*/", start) + 2;
        const std::size_t before = script.find_last_not_of(' ', start - 1);
        if (script[before] == '\n' && script[end] == '\n') {
            start = before + 1;
        }
        end += script[end] == ' ' || start == before + 1 ? 1 : 0;
        script.erase(start, end - start);
    }
    return script;
}

std::string moduleText(const Frame& frame, Size size, const Technique& technique) {
    PageStore store;
    const std::size_t playable = addPlayable({&frame, 1}, technique, {.size = size}, store);
    const Effect& effect = *frame.shader.effect;
    const std::string text = toString(technique);
    const Json held =
        Json::object({{"description", effect.description},
                      {"opaque", effect.isOpaque},
                      {"options", text.substr(std::min(technique.model->name.size() + 1, text.size()))},
                      {"passes", Json::arrayOf(effect.passes, [&](const EffectPass& pass) {
                           return modulePassJson(pass, store);
                       })}});
    return fmt::format(
        R"(// Written by shadelab. shader.d.ts says how to call it. Change the shader that it was made from, not this file.

export function createShader(gl) {{
    return Shader.load(gl, new Store(data.store), data.store[data.playable]);
}}

{}{}"version": 1, "playable": {},
"effect": {},
"store": {}{};
)",
        withoutDocComments(bundledScript("web/module/shader.js") + bundledScript("web/player/format.js")),
        web_module::kDataStart, playable, jsonForScript(held), store.text(), web_module::kDataEnd);
}

/// The template ends with the interface of the uniforms.
std::string moduleTypes(const ShaderCode& code) {
    std::string members;
    for (const Parameter& parameter : code.parameters) {
        if (!meaningOfUniform(parameter.name) && parameter.source.empty()) {
            members += fmt::format("    {}?: {}{};\n", jsonForScript(parameter.name),
                                   parameter.type == Parameter::Type::Bool ? "boolean" : "number",
                                   parameter.initial.size() > 1 ? " | Numbers" : "");
        }
    }
    std::string text(embeddedFile("web/module/types.d.ts").value());
    return text.insert(text.rfind('}'), members);
}

}  // namespace

std::string exportWebModule(const HostExport& job) {
    checkDrawable(job.technique, job.frame);
    const ShaderNode& node = job.frame.shader;
    const ShaderCode code = readShaderCode(node, job.technique);
    Frame frame = job.frame;
    frame.shader = {.effect = std::make_shared<const Effect>(selfContainedEffect(code)),
                    .bindings = node.bindings};
    job.sink(job.folder / kModuleFile,
             moduleText(frame, job.size, techniqueOfModule(job.technique, node, code)));
    job.sink(job.folder / "shader.d.ts", moduleTypes(code));
    job.sink(job.folder / "example.html", embeddedFile("web/module/example.html").value());
    return fmt::format(R"(Put {} beside your page, with shader.d.ts for its types:
  import {{createShader}} from "./shader.js";
  const shader = await createShader(gl);
  shader.draw({{time}});
{} shows it in three.js, as a background and as a texture.
)",
                       toUtf8(job.folder / kModuleFile), toUtf8(job.folder / "example.html"));
}

ExportHost webglExportHost() {
    return {.name = "webgl",
            .help = "shader.js, a module that draws in any page's WebGL 2 context. It may use any passes.",
            .can = {.meshes = false, .cascades = false},
            .fileFor = [](const Technique&, const ShaderNode&) { return std::string(kModuleFile); },
            .write = exportWebModule};
}

}  // namespace shadelab
