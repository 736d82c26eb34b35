#include "technique/technique.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/foreign_formats.hpp"
#include "io/files.hpp"
#include "scene/channel_patterns.hpp"
#include "technique/post_chain.hpp"
#include "technique/table.hpp"
#include "technique/user_model.hpp"

namespace shadelab {
namespace {

// A user's parameter hides an option of the same name, which this prefix reaches.
constexpr std::string_view kOptionPrefix = "option.";
// A shader's uniforms are not known yet, so there the option wins, and this prefix reaches the uniform.
constexpr std::string_view kUniformPrefix = "uniform.";

struct Setting {
    std::string_view name;
    std::string_view value;
};

// A path may hold commas, so the model runs to the first comma after its extension.
std::size_t endOfModel(std::string_view text) {
    const std::size_t firstComma = std::min(text.find(','), text.size());
    for (std::size_t end = firstComma;; end = std::min(text.find(',', end + 1), text.size())) {
        if (text.substr(firstComma, end - firstComma).find('=') != std::string_view::npos) {
            return firstComma;
        }
        if (isModelPath(text.substr(0, end))) {
            return end;
        }
        if (end == text.size()) {
            return firstComma;
        }
    }
}

std::vector<Setting> settingsIn(std::string_view text) {
    std::vector<Setting> settings;
    std::set<std::string_view> seen;
    for (const std::string_view piece : split(text, ',')) {
        const std::size_t equals = piece.find('=');
        if (equals == std::string_view::npos || trim(piece.substr(equals + 1)).empty()) {
            throw InputError(fmt::format("\"{}\" is not of the form option=value", trim(piece)));
        }
        settings.push_back({trim(piece.substr(0, equals)), trim(piece.substr(equals + 1))});
        if (!seen.insert(settings.back().name).second) {
            throw InputError(fmt::format("{} is given twice", settings.back().name));
        }
    }
    return settings;
}

[[noreturn]] void unknownOption(const Technique& technique, std::string_view name) {
    const std::vector<std::string> known =
        namesOfRows(techniqueOptions(), namesOfRows(technique.model->parameters));
    throw InputError(fmt::format("unknown option \"{}\"{}", name, suggest(name, known)));
}

const Option* optionMeantBy(std::string_view name, const Technique& technique) {
    if (name.starts_with(kOptionPrefix)) {
        return findOption(name.substr(kOptionPrefix.size()));
    }
    return findParameter(technique, name) == nullptr && !hasSampler(technique, name) ? findOption(name)
                                                                                     : nullptr;
}

// Both fake models take all their constants, and bump=off is true wherever it is unused. A script that
// holds these fixed while it varies the rest is not refused.
void dropIdleSettings(Technique& technique, std::vector<const Option*>& given) {
    const Technique defaults;
    const bool isFake = !findOption("formula")->whyUnused(technique);
    std::erase_if(given, [&](const Option* option) {
        const std::optional<std::string> reason = option->whyUnused(technique);
        if (!reason || !isFake || (option->name != "p0" && option->name != "gamma")) {
            return false;
        }
        warn(fmt::format("{} has no effect here: {}", option->name, *reason));
        option->set(technique, option->get(defaults));
        return true;
    });
    if (lightsVertices(technique)) {
        technique.bump = defaults.bump;
    }
}

// The options of lighting mean nothing to a shader, which may have uniforms of their names.
bool isShaderOption(std::string_view name, const Technique& technique) {
    const Option* option = findOption(name);
    return option != nullptr && !option->whyUnused(technique);
}

ShaderSetting shaderSetting(std::string_view name, std::string_view value,
                            const std::filesystem::path& folder) {
    const std::string extension = extensionOf(pathFromUtf8(value));
    const bool namesFile = extension.size() > 2 && extension[1] >= 'a' && extension[2] >= 'a';
    const bool isImage = !name.starts_with(kDefinePrefix) && !value.starts_with('@') &&
                         (namesFile || value.starts_with(kBuiltInPrefix));
    return {std::string(value), isImage ? std::optional(loadChannel(value, folder)) : std::nullopt};
}

std::shared_ptr<const CodeText> loadVertexStage(std::string_view value, const std::filesystem::path& folder) {
    const std::filesystem::path path = value == "none" ? "" : folder / pathFromUtf8(value);
    CodeText code{std::string(value), path.empty() ? "" : readShaderText(path), path};
    if (!path.empty() && trim(code.text).empty()) {
        throw InputError(code.name + " is empty");
    }
    return std::make_shared<const CodeText>(std::move(code));
}

bool isValueOfUniform(std::string_view value) {
    const std::string_view first = split(value, ':').front();
    return parseNumber(first) || first == "true" || first == "false" || first.starts_with('@');
}

void applyShaderSettings(Technique& technique, std::vector<Setting> settings,
                         const std::filesystem::path& folder) {
    // These go first, since they bring in the other options.
    std::stable_partition(settings.begin(), settings.end(),
                          [](const Setting& s) { return s.name == "rate" || s.name == "stage"; });
    for (auto [name, value] : settings) {
        // A shader may have a uniform of either name.
        const bool isUniform = (name == "vertex" || name == "stage") && isValueOfUniform(value);
        if (name == "vertex" && !isUniform) {
            technique.vertex = loadVertexStage(value, folder);
        } else if (isShaderOption(name, technique) && !isUniform) {
            findOption(name)->set(technique, value);
        } else {
            name.remove_prefix(name.starts_with(kUniformPrefix) ? kUniformPrefix.size() : 0);
            technique.settings[std::string(name)] = shaderSetting(name, value, folder);
        }
    }
}

bool holdsOptions(const Model& model) {
    return model.effect() && !model.effect()->options.empty() && !std::get<WholeShader>(model.kind).chain;
}

void applySettings(Technique& technique, const std::vector<Setting>& settings,
                   const std::filesystem::path& folder) {
    // The far model goes first, since it may bring parameters of its own.
    for (const Setting& setting : settings) {
        const Option* option = optionMeantBy(setting.name, technique);
        if (option != nullptr && option->kind == Option::Kind::Model) {
            technique.farModel = loadModel(setting.value, folder);
        }
    }
    std::vector<const Option*> numbers;
    for (const Setting& setting : settings) {
        const Option* option = optionMeantBy(setting.name, technique);
        if (hasSampler(technique, setting.name)) {
            technique.settings[std::string(setting.name)] = {std::string(setting.value),
                                                             loadChannel(setting.value, folder)};
        } else if (option == nullptr) {
            const Parameter* parameter = findParameter(technique, setting.name);
            if (parameter == nullptr) {
                unknownOption(technique, setting.name);
            }
            technique.arguments[parameter->uniform] = parseArgument(*parameter, setting.value);
        } else if (option->kind != Option::Kind::Model) {
            option->set(technique, setting.value);
            if (option->kind != Option::Kind::Choice) {
                numbers.push_back(option);
            }
        }
    }
    dropIdleSettings(technique, numbers);
    // A number given at its default would pass whyRefused unseen.
    for (const Option* option : numbers) {
        if (const std::optional<std::string> reason = option->whyUnused(technique)) {
            throw InputError(fmt::format("{} has no effect: {}", option->name, *reason));
        }
    }
}

}  // namespace

bool isModelPath(std::string_view text) {
    const std::filesystem::path path = pathFromUtf8(trim(text));
    return isEffectFile(path) || isBrdfFile(path) || extensionOf(path) == ".json";
}

std::shared_ptr<const Model> loadModel(std::string_view nameOrPath, const std::filesystem::path& folder) {
    if (nameOrPath.find(kPostSeparator) != std::string_view::npos) {
        return loadChain(nameOrPath, folder);
    }
    if (isModelPath(nameOrPath)) {
        return std::make_shared<const Model>(readUserModel(nameOrPath, folder / pathFromUtf8(nameOrPath)));
    }
    if (nameOrPath == kSourceModel) {
        static const auto source = std::make_shared<const Model>(shaderModel(kSourceModel, nullptr));
        return source;
    }
    if (const Model* model = findBy(builtInModels(), nameOrPath, &Model::name)) {
        // The table owns it for good.
        return {std::shared_ptr<const Model>(), model};
    }
    refuseForeignFormat({std::string(nameOrPath)});
    throw InputError(
        fmt::format("unknown model \"{}\" (your own is a path that ends in .glsl, .brdf, .binary, .frag, "
                    ".fs, .js or .json){}",
                    nameOrPath, suggest(nameOrPath, namesOfRows(builtInModels(), {kSourceModel}))));
}

Technique plainTechnique(std::shared_ptr<const Model> model) {
    Technique technique{std::move(model)};
    // Nothing like a G-buffer tells of what lies between an image shader's samples, so they start closer.
    technique.step = technique.model->is<WholeShader>() ? 4 : technique.step;
    if (holdsOptions(*technique.model)) {
        applyShaderSettings(technique, settingsIn(technique.model->effect()->options), {});
    }
    if (const PostChain* chain = chainOf(technique)) {
        technique.keepAlpha = chain->posts.back().keepAlpha;
    }
    return technique;
}

std::string defaultTechniqueFor(const Scene& scene) {
    const Effect* effect = effectOf(scene);
    return effect == nullptr         ? Technique().model->name
           : effect->options.empty() ? kSourceModel
                                     : fmt::format("{},{}", kSourceModel, effect->options);
}

std::shared_ptr<const Effect> effectOf(const Technique& technique, const ShaderNode& node) {
    const auto* shader = std::get_if<WholeShader>(&technique.model->kind);
    return shader == nullptr ? nullptr : shader->effect ? shader->effect : node.effect;
}

std::vector<std::filesystem::path> filesOf(const Technique& technique) {
    std::vector<std::filesystem::path> files = technique.model->files;
    if (technique.farModel) {
        std::ranges::copy(technique.farModel->files, std::back_inserter(files));
    }
    if (technique.vertex && !technique.vertex->file.empty()) {
        files.push_back(technique.vertex->file);
    }
    return files;
}

bool feedsBack(const Technique& technique, const Scene& scene) {
    if (const PostChain* chain = chainOf(technique)) {
        return feedsBack(chain->scene, scene) ||
               std::ranges::any_of(chain->posts,
                                   [&](const Technique& post) { return feedsBack(post, scene); });
    }
    const Effect* effect = technique.model->effect() ? technique.model->effect().get() : effectOf(scene);
    return effect != nullptr && hasFeedback(*effect);
}

Technique parseTechnique(std::string_view text, const std::filesystem::path& folder) {
    const bool isChain = text.find(kPostSeparator) != std::string_view::npos;
    const std::size_t options = startOfChainOptions(text);
    // Options start one character past the end of the model.
    const std::size_t end = !isChain                            ? endOfModel(text)
                            : options == std::string_view::npos ? text.size()
                                                                : options - 1;
    const std::size_t length = isChain && end < text.size() ? options - kPostSeparator.size() : end;
    Technique technique = plainTechnique(loadModel(trim(text.substr(0, length)), folder));
    try {
        if (end < text.size() && technique.model->is<WholeShader>()) {
            applyShaderSettings(technique, settingsIn(text.substr(end + 1)), folder);
            if (holdsOptions(*technique.model)) {
                resetUnusedOptions(technique);
            }
        } else if (end < text.size()) {
            applySettings(technique, settingsIn(text.substr(end + 1)), folder);
        }
        if (const std::optional<std::string> reason = whyRefused(technique)) {
            throw InputError(*reason);
        }
    } catch (const InputError& error) {
        throw InputError(fmt::format("technique \"{}\": {}", text, error.what()));
    }
    return technique;
}

std::vector<Technique> parseEach(const std::vector<std::string>& texts) {
    return mapped(texts, [](const std::string& text) { return parseTechnique(text); });
}

std::string toString(const Technique& technique) {
    std::string text = technique.model->name;
    const std::optional<Technique> inFile =
        holdsOptions(*technique.model) ? std::optional(plainTechnique(technique.model)) : std::nullopt;
    for (const Option& option : techniqueOptions()) {
        if (inFile ? !option.whyUnused(technique) && option.get(technique) != option.get(*inFile)
                   : !isDefault(option, technique)) {
            const bool hidden = optionMeantBy(option.name, technique) == nullptr;
            text += fmt::format(",{}{}={}", hidden ? kOptionPrefix : "", option.name, option.get(technique));
        }
    }
    text += technique.vertex ? ",vertex=" + technique.vertex->name : "";
    std::map<std::string, std::string> arguments;
    for (const Parameter* parameter : parametersOf(technique)) {
        const std::vector<float>& values = valueOf(technique, *parameter);
        if (parameter == findParameter(technique, parameter->name) && values != parameter->initial) {
            arguments[parameter->name] = fmt::format("{}", fmt::join(values, ":"));
        }
    }
    for (const auto& [name, numbers] : arguments) {
        text += fmt::format(",{}={}", name, numbers);
    }
    for (const auto& [name, setting] : technique.settings) {
        if (inFile && inFile->settings.contains(name) && inFile->settings.at(name) == setting) {
            continue;
        }
        text += fmt::format(",{}{}={}",
                            technique.model->is<WholeShader>() &&
                                    (isShaderOption(name, technique) || name.starts_with(kUniformPrefix))
                                ? kUniformPrefix
                                : "",
                            name, setting.text);
    }
    const std::size_t firstComma = technique.model->name.size();
    return chainOf(technique) != nullptr && firstComma < text.size()
               ? text.replace(firstComma, 1, kPostSeparator)
               : text;
}

std::vector<const Parameter*> parametersOf(const Technique& technique) {
    std::vector<const Parameter*> parameters;
    for (const Model* model : {technique.model.get(), technique.farModel.get()}) {
        for (std::size_t i = 0; model != nullptr && i < model->parameters.size(); ++i) {
            parameters.push_back(&model->parameters[i]);
        }
    }
    return parameters;
}

const Parameter* findParameter(const Technique& technique, std::string_view name) {
    for (const Parameter* parameter : parametersOf(technique)) {
        if (parameter->name == name && parameter->uniform != name) {
            return parameter;
        }
    }
    return nullptr;
}

bool hasSampler(const Technique& technique, std::string_view name) {
    return eitherModel(technique, [&](const Model& model) {
        return model.code() != nullptr &&
               std::ranges::count(model.code()->samplers, name, &ShaderVariable::name) > 0;
    });
}

void setUniform(Technique& technique, const std::string& name, const std::vector<float>& values) {
    if (!technique.model->is<WholeShader>()) {
        technique.arguments[prefixedName(name)] = values;
        return;
    }
    technique.settings[name] = {fmt::format("{}", fmt::join(values, ":"))};
}

float argumentOf(const Technique& technique, std::string_view name) {
    for (const Model& model : builtInModels()) {
        if (const Parameter* parameter = findBy(model.parameters, name, &Parameter::name)) {
            return valueOf(technique, *parameter)[0];
        }
    }
    throw std::logic_error("no built-in model has a parameter " + std::string(name));
}

const std::vector<float>& valueOf(const Technique& technique, const Parameter& parameter) {
    const auto given = technique.arguments.find(parameter.uniform);
    const bool fits = given != technique.arguments.end() && given->second.size() == parameter.initial.size();
    return fits ? given->second : parameter.initial;
}

Technique unlitTechnique() {
    static const auto unlit =
        std::make_shared<const Model>(Model{.name = "unlit", .help = "No lighting.", .unlit = true});
    Technique technique;
    technique.model = unlit;
    return technique;
}

}  // namespace shadelab
