#include "technique/user_code.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "effect/inputs.hpp"
#include "io/files.hpp"
#include "technique/table.hpp"
#include "technique/user_model.hpp"

namespace shadelab {
namespace {

std::vector<SourceText> textsOf(const Effect& effect) {
    std::vector<SourceText> texts;
    if (!effect.common.text.empty()) {
        texts.push_back({effect.common.name, effect.common.text, 0});
    }
    for (const EffectPass& pass : effect.passes) {
        texts.push_back({pass.fragment.name, pass.fragment.text, static_cast<int>(texts.size())});
    }
    return texts;
}

Technique withEffect(Technique technique, const std::string& name, Effect effect) {
    technique.model =
        std::make_shared<const Model>(shaderModel(name, std::make_shared<const Effect>(std::move(effect))));
    return technique;
}

}  // namespace

std::string directivesOf(const UserSource& source) {
    return (source.version.empty() ? "" : "#version " + source.version + "\n") + source.extensions;
}

std::unique_ptr<glsl::Preprocessor> preprocessPass(const ShaderNode& node, const Technique& technique,
                                                   std::size_t pass, StageKind kind) {
    const Effect& effect = *effectOf(technique, node);
    glsl::Defines predefined;
    if (!node.effect) {
        predefined = {{"MODEL_VERTEX_NORMAL", "v_normal"},
                      {"MODEL_VERTEX_TEXCOORD", "v_texcoord"},
                      {"MODEL_VERTEX_COLOR", "v_color"}};
    }
    glsl::Defines overrides;
    for (const auto& [name, setting] : technique.settings) {
        if (name.starts_with(kDefinePrefix)) {
            overrides[name.substr(kDefinePrefix.size())] = setting.text;
        }
    }
    std::vector<SourceText> texts = textsOf(effect);
    const std::size_t common = texts.size() - effect.passes.size();
    std::swap(texts[common], texts[common + pass]);
    texts.resize(common + 1);
    if (kind == StageKind::Vertex) {
        texts = {{effect.passes[pass].vertex.name, effect.passes[pass].vertex.text}};
    }
    return preprocessFragment(texts, pathFromUtf8(effect.name), predefined, overrides);
}

UserCode::UserCode(const Technique& technique, const ShaderNode& node)
    : technique_(technique), effect_(effectOf(technique, node)) {
    const Model& model = *technique.model;
    if (model.is<MeasuredModel>()) {
        throw InputError(model.name + " is a table of measurements, and has no code to work on");
    }
    if (const ModelCode* code = model.code()) {
        texts = {{toUtf8(model.files.front()), code->text}};
        addUnit(preprocessModel(code->text, model.files.front()), modelPrelude(), model.entryPoint());
        return;
    }
    if (!effect_) {
        throw InputError(
            fmt::format("{0} is built in, and this needs code of your own: an image shader as the scene, or "
                        "-t with a .glsl, "
                        ".brdf or .frag file. One that holds only #include \"models/{0}.glsl\" will do",
                        model.name));
    }
    for (const SourceText& text : textsOf(*effect_)) {
        texts.push_back({text.name, std::string(text.text)});
    }
    const std::vector<BufferUse> uses = bufferUses(*effect_);
    for (std::size_t pass = 0; pass < effect_->passes.size(); ++pass) {
        addUnit(preprocessPass(node, technique, pass, StageKind::Fragment), fragmentPrelude(), "main");
        units.back().carriesState = uses[pass].carriesState;
    }
}

std::optional<UserCode> parsedUserCode(const Technique& technique, const ShaderNode& node) {
    try {
        return UserCode(technique, node);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

void UserCode::addUnit(std::unique_ptr<glsl::Preprocessor> preprocessor, const std::string& prelude,
                       std::string_view entry) {
    CodeUnit unit{std::move(preprocessor)};
    unit.program = glsl::parseProgram(unit.source().text, prelude);
    const glsl::Program& program = *unit.program;
    if (program.fault) {
        throw InputError("the lab cannot parse " + faultOf(program, unit.source()));
    }
    unit.entry = program.findFunction(entry) != nullptr ? program.findFunction(entry)
                                                        : program.findFunction("mainImage");
    if (unit.entry == nullptr) {
        throw InputError(fmt::format("{} has no entry point", unit.source().lines.back().file));
    }
    const auto kindOf = [&](std::string_view name) {
        const std::optional<Meaning> meaning = effect_ ? meaningOfUniform(name) : std::nullopt;
        return !meaning ? glsl::kOnSetting : meaning == Meaning::Time ? glsl::kOnTime : glsl::kOnUniform;
    };
    unit.dataflow = std::make_unique<const glsl::Dataflow>(program, *unit.entry, kindOf);
    unit.lineOfToken.resize(program.firstToken);
    const char* counted = program.text.data();
    for (std::size_t token = program.firstToken; token < program.tokens.size(); ++token) {
        const char* start = program.tokens[token].text.data();
        unit.lineOfToken.push_back(
            unit.lineOfToken.back() +
            static_cast<std::size_t>(std::count(std::exchange(counted, start), start, '\n')));
    }
    units.push_back(std::move(unit));
}

std::string UserCode::extension() const {
    return extensionOf(effect_ ? pathFromUtf8(effect_->name) : technique_.model->files.front());
}

Technique UserCode::withTexts(std::vector<std::string> edited, const std::string& name) const {
    if (!effect_) {
        Technique changed = technique_;
        changed.model = std::make_shared<const Model>(
            modelFromText(name, std::move(edited.front()), technique_.model->files.front()));
        return changed;
    }
    return withEffect(technique_, name, withFragments(*effect_, std::move(edited)));
}

Technique UserCode::withUnits(std::vector<std::string> edited) const {
    Technique changed = technique_;
    if (!effect_) {
        UserSource source = units.front().source();
        source.text = std::move(edited.front());
        changed.model = std::make_shared<const Model>(withSource(*technique_.model, std::move(source)));
        return changed;
    }
    Effect effect = *effect_;
    effect.common.text.clear();
    for (std::size_t pass = 0; pass < units.size(); ++pass) {
        effect.passes[pass].fragment.text = directivesOf(units[pass].source()) + edited[pass];
        // The technique's defines go, so the vertex stage takes them in now.
        if (std::string& vertex = effect.passes[pass].vertex.text; !vertex.empty()) {
            const UserSource source = preprocessPass({effect_}, technique_, pass, StageKind::Vertex)->source;
            vertex = directivesOf(source) + source.text;
        }
    }
    std::erase_if(changed.settings, [](const auto& item) { return item.first.starts_with(kDefinePrefix); });
    return withEffect(std::move(changed), technique_.model->name, std::move(effect));
}

Technique UserCode::recording() const {
    return recording(mapped(units, [](const CodeUnit& unit) { return unit.program->text; }));
}

Technique UserCode::recording(std::vector<std::string> edited) const {
    for (std::string& text : edited) {
        text.insert(0, "vec4 shadelab_record = vec4(0.0); ");
    }
    Technique changed = withUnits(std::move(edited));
    Model model = *changed.model;
    model.records = true;
    changed.model = std::make_shared<const Model>(std::move(model));
    changed.rate = Rate::Pixel;
    changed.bake = Bake::Off;
    changed.farModel = nullptr;
    resetUnusedOptions(changed);
    return changed;
}

}  // namespace shadelab
