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

Technique withEffect(Technique technique, const std::string& name, Effect effect) {
    technique.model =
        std::make_shared<const Model>(shaderModel(name, std::make_shared<const Effect>(std::move(effect))));
    return technique;
}

}  // namespace

std::string directivesOf(const UserSource& source) {
    return (source.version.empty() ? "" : "#version " + source.version + "\n") + source.extensions;
}

std::unique_ptr<glsl::Preprocessor> preprocessPass(const ShaderPart& part, std::size_t pass, StageKind kind,
                                                   int firstText) {
    glsl::Defines overrides;
    for (const auto& [name, setting] : part.technique.settings) {
        if (name.starts_with(kDefinePrefix)) {
            overrides[name.substr(kDefinePrefix.size())] = setting.text;
        }
    }
    return preprocessStage(part.effect, pass, kind, overrides, firstText);
}

Effect preprocessedEffect(const ShaderPart& part) {
    Effect effect = part.effect;
    effect.common.text.clear();
    for (std::size_t index = 0; index < effect.passes.size(); ++index) {
        EffectPass& pass = effect.passes[index];
        for (const auto& [stage, code] :
             {std::pair(StageKind::Vertex, &pass.vertex), {StageKind::Fragment, &pass.fragment}}) {
            if (stage == StageKind::Fragment || !code->text.empty()) {
                const UserSource source = preprocessPass(part, index, stage)->source;
                code->text = directivesOf(source) + source.text;
            }
        }
        pass.preludes.clear();
        pass.defines.clear();
    }
    return effect;
}

UserCode::UserCode(const Technique& technique, const ShaderNode& node, Stages stages)
    : parts(shaderPartsOf(technique, node)), technique_(technique) {
    const Model& model = *technique.model;
    if (model.is<MeasuredModel>()) {
        throw InputError(model.name + " is a table of measurements, and has no code to work on");
    }
    if (const ModelCode* code = model.code()) {
        texts = {{toUtf8(model.files.front()), code->text}};
        addUnit({preprocessModel(code->text, model.files.front())}, modelPrelude(), model.entryPoint());
        return;
    }
    if (parts.empty()) {
        throw InputError(
            fmt::format("{0} is built in, and this needs code of your own: an image shader as the scene, or "
                        "-t with a .glsl, "
                        ".brdf or .frag file. One that holds only #include \"models/{0}.glsl\" will do",
                        model.name));
    }
    for (std::size_t part = 0; part < parts.size(); ++part) {
        const Effect& effect = parts[part].effect;
        const auto firstText = static_cast<int>(texts.size());
        for (const CodeText* text : editableTextsOf(effect)) {
            texts.push_back(*text);
        }
        const std::vector<BufferUse> uses = bufferUses(effect);
        for (std::size_t pass = 0; pass < effect.passes.size(); ++pass) {
            const EffectPass& own = effect.passes[pass];
            if (own.isBuiltIn || drawingOf(effect, pass, parts[part].hasMeshes) == Drawing::Nothing) {
                continue;
            }
            for (const StageKind stage : {StageKind::Vertex, StageKind::Fragment}) {
                if (stage == StageKind::Fragment || (stages == Stages::Both && !own.vertex.text.empty())) {
                    addUnit({.preprocessor = preprocessPass(parts[part], pass, stage, firstText),
                             .carriesState = uses[pass].carriesState,
                             .stage = stage,
                             .part = part,
                             .pass = pass},
                            stagePrelude(stage), entryPointOf(own, stage, false));
                }
            }
        }
    }
}

std::optional<UserCode> parsedUserCode(const Technique& technique, const ShaderNode& node) {
    try {
        return UserCode(technique, node);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

void UserCode::addUnit(CodeUnit unit, const std::string& prelude, std::string_view entry) {
    unit.program = glsl::parseProgram(unit.source().text, prelude);
    const glsl::Program& program = *unit.program;
    if (program.fault) {
        throw InputError("the lab cannot parse " + faultOf(program, unit.source()));
    }
    unit.entry =
        program.findFunction(!parts.empty() && program.findFunction("main") != nullptr ? "main" : entry);
    if (unit.entry == nullptr) {
        throw InputError(fmt::format("{} has no entry point", unit.source().lines.back().file));
    }
    const auto kindOf = [&](std::string_view name) {
        if (!parts.empty() && parts[unit.part].effect.passes[unit.pass].hostValues.contains(name)) {
            return name.ends_with("FrameCount") ? glsl::kOnTime : glsl::kOnUniform;
        }
        const std::optional<Meaning> meaning = parts.empty() ? std::nullopt : meaningOfUniform(name);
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
    return extensionOf(shader() != nullptr ? pathFromUtf8(shader()->name) : technique_.model->files.front());
}

std::vector<CodeText> UserCode::listedTexts() const {
    std::vector<CodeText> listed;
    for (const CodeUnit& unit : units) {
        if (unit.stage == StageKind::Vertex) {
            listed.push_back(parts[unit.part].effect.passes[unit.pass].vertex);
        }
    }
    listed.insert(listed.end(), texts.begin(), texts.end());
    // A chain may run one file twice.
    std::set<std::string> seen;
    std::erase_if(listed, [&](const CodeText& text) { return !seen.insert(text.name).second; });
    return listed;
}

std::size_t UserCode::firstTextOf(std::size_t part) const {
    return part == 0 ? 0 : firstTextOf(part - 1) + editableTextsOf(parts[part - 1].effect).size();
}

std::string UserCode::fileFor(std::size_t part, const std::string& name) const {
    const std::filesystem::path path = pathFromUtf8(name);
    return part + 1 >= parts.size()
               ? name
               : toUtf8(path.parent_path() /
                        pathFromUtf8(fmt::format("{}-{}{}", toUtf8(path.stem()), part + 1,
                                                 extensionOf(pathFromUtf8(parts[part].effect.name)))));
}

Technique UserCode::withParts(const std::function<Technique(std::size_t part, Technique own)>& change) const {
    if (chainOf(technique_) == nullptr) {
        return change(0, technique_);
    }
    PostChain chain = *chainOf(technique_);
    for (std::size_t part = 0; part < parts.size(); ++part) {
        chain.posts[part] = change(part, chain.posts[part]);
    }
    Technique changed = technique_;
    changed.model = chainModel(std::move(chain));
    return changed;
}

Technique UserCode::withTexts(std::vector<std::string> edited, const std::string& name) const {
    if (parts.empty()) {
        Technique changed = technique_;
        changed.model = std::make_shared<const Model>(
            modelFromText(name, std::move(edited.front()), technique_.model->files.front()));
        return changed;
    }
    return withParts([&](std::size_t part, Technique own) {
        const auto first = edited.begin() + static_cast<std::ptrdiff_t>(firstTextOf(part));
        return withEffect(std::move(own), fileFor(part, name),
                          withFragments(parts[part].effect, {first, edited.end()}));
    });
}

Technique UserCode::withUnits(std::vector<std::string> edited) const {
    if (parts.empty()) {
        Technique changed = technique_;
        UserSource source = units.front().source();
        source.text = std::move(edited.front());
        changed.model = std::make_shared<const Model>(withSource(*technique_.model, std::move(source)));
        return changed;
    }
    return withParts([&](std::size_t part, Technique own) {
        Effect effect = preprocessedEffect(parts[part]);
        for (std::size_t index = 0; index < units.size(); ++index) {
            if (const CodeUnit& unit = units[index]; unit.part == part) {
                EffectPass& pass = effect.passes[unit.pass];
                (unit.stage == StageKind::Vertex ? pass.vertex : pass.fragment).text =
                    directivesOf(unit.source()) + edited[index];
            }
        }
        std::erase_if(own.settings, [](const auto& item) { return item.first.starts_with(kDefinePrefix); });
        own.vertex = nullptr;
        own.fixedInputs = FixedInputs::Off;
        own.stage = Stage::Off;
        resetUnusedOptions(own);
        const std::string name = own.model->name;
        return withEffect(std::move(own), name, std::move(effect));
    });
}

Technique UserCode::recording() const {
    return recording(mapped(units, [](const CodeUnit& unit) { return unit.program->text; }));
}

Technique UserCode::recording(std::vector<std::string> edited) const {
    for (std::string& text : edited) {
        text.insert(0, "vec4 shadelab_record = vec4(0.0); ");
    }
    Technique changed = withUnits(std::move(edited));
    if (chainOf(changed) != nullptr) {
        PostChain chain = *chainOf(changed);
        for (Technique& post : chain.posts) {
            post.rate = Rate::Pixel;
        }
        changed.model = chainModel(std::move(chain));
    }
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
