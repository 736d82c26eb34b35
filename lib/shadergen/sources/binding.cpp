#include "shadergen/sources/binding.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "language/webgl_rules.hpp"
#include "shadergen/shader_uniforms.hpp"
#include "shadergen/sources/scene_images.hpp"
#include "shadergen/sources/usual_names.hpp"

namespace shadelab {
namespace {

void takeUsualValue(const PassBinding& binding, PassParameter& bound) {
    Parameter& parameter = bound.parameter;
    const PassCode& own = binding.own;
    for (std::string value : binding.usualValuesFor(parameter.name)) {
        // The triangle of a pass over the screen is in clip space already.
        if (value.starts_with("@matrix.") && own.drawing != Drawing::Meshes && own.vertex &&
            own.vertex->reads(parameter.uniform)) {
            value = "@matrix.identity";
        }
        const std::optional<ValueSource> source =
            value.starts_with('@') ? findValueSource(value) : std::nullopt;
        if (source && source->fits(parameter)) {
            bound.source = source;
            parameter.source = value;
        } else if (const std::optional<double> number = parseNumber(value);
                   number && parameter.elements == 0) {
            std::ranges::fill(parameter.initial, static_cast<float>(*number));
            parameter.hasInitializer = true;
        } else {
            continue;
        }
        bound.isUsual = true;
        return;
    }
}

PassParameter bindUniform(const PassBinding& binding, const Parameter& declared) {
    PassParameter bound{declared};
    Parameter& parameter = bound.parameter;
    const Technique& technique = binding.code.part.technique;
    bound.isSet = technique.settings.contains(parameter.name);
    if (const HostParameter* listed =
            findBy(binding.code.part.effect.parameters, parameter.name, &HostParameter::name)) {
        std::ranges::fill(parameter.initial, listed->initial);
        parameter.hasInitializer = parameter.hasRange = true;
        std::tie(parameter.min, parameter.max) = std::minmax(listed->min, listed->max);
        parameter.step = listed->step;
        parameter.help = listed->label;
    }
    if (const std::optional<std::string> source = binding.sourceGivenTo(parameter.name)) {
        bound.source = findValueSource(*source);
        if (!bound.source) {
            binding.refuseSource(parameter.name, *source, "uniform");
        }
        if (!bound.source->fits(parameter)) {
            throw InputError(fmt::format("{}: {} cannot take {}, which is for {}",
                                         binding.code.part.effect.name, parameter.name, *source,
                                         bound.source->typesThatFit()));
        }
        parameter.source = *source;
    } else if (!bound.isSet && !binding.pass.isOfPreset && !binding.node.uniforms.contains(parameter.name) &&
               !meaningOfUniform(parameter.name) &&
               (!parameter.hasInitializer || parameter.name.starts_with("u_"))) {
        // glslViewer sets its own uniforms, whatever their initializers say.
        takeUsualValue(binding, bound);
    }
    // The chain is the technique when the frame is drawn, so a post's own settings are taken in now.
    if (binding.code.part.post > 0) {
        applySettings(declared, technique, parameter.initial);
    }
    return bound;
}

/// False if the host gives the uniform nothing.
bool takeHostValue(const PassBinding& binding, Parameter parameter) {
    const auto given = binding.pass.hostValues.find(parameter.name);
    if (given == binding.pass.hostValues.end()) {
        return false;
    }
    const HostValue& value = given->second;
    if (binding.own.reads(parameter.uniform) && value.kind == HostValue::Kind::Source) {
        parameter.source = value.source;
        binding.own.parameters.push_back({std::move(parameter), findValueSource(value.source)});
    } else if (binding.own.reads(parameter.uniform)) {
        binding.own.hostUniforms[parameter.uniform] = value;
    }
    return true;
}

void bindHostAttributes(const PassBinding& binding, const StageSource& vertex) {
    for (const ShaderVariable& input : vertex.inputs) {
        const auto given = binding.pass.hostValues.find(
            binding.pass.isVulkanGlsl ? keyOfLocation(input.location.value_or(-1)) : input.name);
        if (given != binding.pass.hostValues.end()) {
            binding.own.hostAttributes[input.name] = given->second;
        } else if (vertex.reads(input.name)) {
            warn(fmt::format("{}: RetroArch supplies no attribute {}, so it is 0", binding.pass.vertex.name,
                             input.name));
        }
    }
}

bool hasAnyValue(const PassParameter& bound, const PassBinding& binding) {
    const std::string& name = bound.parameter.name;
    const auto isElement = [&](const auto& item) { return item.first.starts_with(name + '['); };
    return bound.isSet || bound.source || bound.parameter.hasInitializer ||
           binding.node.uniforms.contains(name) ||
           std::ranges::any_of(binding.code.part.technique.settings, isElement) ||
           std::ranges::any_of(binding.node.uniforms, isElement);
}

void limitLightCounts(std::vector<PassParameter>& parameters) {
    int lights = 0;
    for (const PassParameter& bound : parameters) {
        if (bound.source && (bound.source->light || bound.source->isOfEachLight)) {
            lights = std::max({lights, bound.source->light.value_or(0) + 1, bound.parameter.elements});
        }
    }
    for (PassParameter& bound : parameters) {
        if (bound.source && lights > 0) {
            bound.source->mostLights = lights;
        }
    }
}

void requireLinkedVaryings(const PassCode& own, const EffectPass& pass) {
    for (const ShaderVariable& input : own.fragment.inputs) {
        const ShaderVariable* link = own.linkOf(input);
        if (own.fragment.reads(input.name) &&
            (link == nullptr || (pass.isOfPreset && !own.vertex->reads(link->name)))) {
            const std::string fault = fmt::format("{} reads {}, which {} does not write", pass.fragment.name,
                                                  own.fragment.nameOf(input),
                                                  pass.isOfPreset ? "its vertex stage" : pass.vertex.name);
            // Vulkan and the older versions of GLSL let that pass.
            if (!pass.isOfPreset) {
                throw InputError(fault);
            }
            warn(fault + ", so each driver may draw something else");
        }
    }
}

}  // namespace

std::optional<std::string> PassBinding::sourceGivenTo(const std::string& name) const {
    code.settable.insert(name);
    const auto& settings = code.part.technique.settings;
    if (const auto given = settings.find(name); given != settings.end()) {
        return given->second.namesSource() ? std::optional(given->second.text) : std::nullopt;
    }
    const auto inScene = node.bindings.find(name);
    return inScene != node.bindings.end() ? std::optional(inScene->second) : std::nullopt;
}

std::vector<std::string> PassBinding::usualValuesFor(std::string_view name) const {
    return usualValuesOf(name,
                         {own.drawing == Drawing::Meshes, code.part.post == 1, [&](std::string_view word) {
                              return own.mentions(word) || own.fragment.used.contains(word);
                          }});
}

std::string PassBinding::flagToSet(const std::string& name, std::string_view value) const {
    return fmt::format("{} {},{}={}", code.part.post > 0 ? "--post" : "-t", code.part.technique.model->name,
                       name, value);
}

void PassBinding::refuseSource(const std::string& name, const std::string& source,
                               std::string_view kind) const {
    const std::vector<ListedSource> sources = listSources();
    const ListedSource* other = findBy(sources, source, &ListedSource::name);
    const std::string guess = suggest(source, namesOfRows(sources));
    throw InputError(fmt::format(
        "{}: {}", code.part.effect.name,
        other != nullptr
            ? fmt::format("the {} {} cannot take {}, which is for the kind \"{}\"", kind, name, source,
                          other->kind)
            : fmt::format("{} is bound to the unknown source \"{}\"{}", name, source,
                          guess.find('?') != std::string::npos ? guess : "; shadelab list names them all")));
}

void PassBinding::bindUniforms() const {
    std::vector<Parameter> declared = own.fragment.parameters;
    for (const Parameter& parameter : own.vertex ? own.vertex->parameters : std::vector<Parameter>()) {
        if (findBy(declared, parameter.uniform, &Parameter::uniform) == nullptr) {
            declared.push_back(parameter);
        }
    }
    glsl::Names reported;
    for (const Parameter& parameter : declared) {
        // A preset may declare a thousand parameters in each pass, and read few of them.
        if (takeHostValue(*this, parameter) || (pass.isOfPreset && !own.reads(parameter.uniform))) {
            continue;
        }
        const PassParameter bound = bindUniform(*this, parameter);
        for (int element = 0; element < parameter.elements; ++element) {
            code.settable.insert(fmt::format("{}[{}]", parameter.name, element));
        }
        if (findBy(code.parameters, parameter.uniform, &Parameter::uniform) == nullptr) {
            code.parameters.push_back(bound.parameter);
        }
        if (!own.reads(parameter.uniform) ||
            (meaningOfUniform(parameter.name) && !bound.isSet && !bound.source)) {
            continue;
        }
        own.parameters.push_back(bound);
        // One warning stands for the same member of every element.
        std::string member = parameter.name;
        std::erase_if(member, [&](char letter) {
            return parameter.name.find('[') != std::string::npos && letter >= '0' && letter <= '9';
        });
        if (!hasAnyValue(bound, *this) && reported.insert(member).second) {
            warn(fmt::format("{}: the uniform {} has no value, so it is 0; set it with {}",
                             code.part.effect.name, parameter.name, flagToSet(parameter.name, "VALUE")));
        }
    }
    limitLightCounts(own.parameters);
}

void PassBinding::bindAttributes() const {
    // The driver explains a fault in the vertex stage, which may hide its outputs.
    if (own.vertex && own.vertex->source->fault.empty()) {
        requireLinkedVaryings(own, pass);
    }
    const StageSource& stage = own.vertex ? *own.vertex : own.fragment;
    if (pass.isOfPreset) {
        return bindHostAttributes(*this, stage);
    }
    const std::string& file = own.vertex ? pass.vertex.name : pass.fragment.name;
    std::vector<std::string> takingUv;
    for (const ShaderVariable& input : stage.inputs) {
        const std::string name = stage.nameOf(input);
        std::optional<Meaning> meaning =
            meaningOfAttribute(std::string_view(name).substr(name.find('.') + 1));
        if (const std::optional<std::string> source = sourceGivenTo(name)) {
            const AttributeRow* row = findBy(attributeRows(), *source, &AttributeRow::name);
            if (row == nullptr) {
                refuseSource(name, *source, "attribute");
            }
            meaning = row->meaning;
        } else if (code.part.technique.settings.contains(name)) {
            throw InputError(
                fmt::format("{}: {} comes from the mesh, so it takes a source such as @mesh.uv", file, name));
        }
        if (!stage.reads(input.name)) {
            continue;
        }
        if (meaning && ((meaning == Meaning::TangentFrame) != input.type.starts_with("mat") ||
                        input.type.ends_with(']') || (meaning == Meaning::ShadowPosition && own.vertex))) {
            meaning.reset();
        }
        if (!meaning) {
            const bool getsUv = input.type == "vec2";
            warn(fmt::format("{}: the lab knows no input {}, so it {}; bind it with {}{}", file, name,
                             getsUv ? "gets the UV, as any vec2 does" : "is 0", flagToSet(name, "@SOURCE"),
                             own.vertex ? "" : ", or give your vertex shader with vertex=FILE"));
            if (!getsUv) {
                continue;
            }
            takingUv.push_back(name);
        }
        own.attributes[input.name] = meaning.value_or(Meaning::Uv);
    }
    if (takingUv.size() > 1) {
        warn(fmt::format("{}: {} {} got the same UV, so no offset between them is drawn", file,
                         join(takingUv, " and "), takingUv.size() == 2 ? "both" : "all"));
    }
}

}  // namespace shadelab
