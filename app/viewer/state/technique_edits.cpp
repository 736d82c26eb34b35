#include "app/viewer/state/technique_edits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/viewer/state/shader_outline.hpp"
#include "core/path.hpp"

namespace shadelab::viewer {

Technique withOption(Technique technique, const Option& option, std::string_view value) {
    option.set(technique, value);
    resetUnusedOptions(technique);
    return technique;
}

Technique withModel(Technique technique, std::shared_ptr<const Model> model) {
    // The post-processes stay, over the new model.
    if (const PostChain* chain = chainOf(technique); chain != nullptr && chainOf({model}) == nullptr) {
        technique.model = chainModel({withModel(chain->scene, std::move(model)), chain->posts});
        return technique;
    }
    if (model->is<WholeShader>() || technique.model->is<WholeShader>()) {
        return plainTechnique(std::move(model));
    }
    technique.model = std::move(model);
    resetUnusedOptions(technique);
    return technique;
}

Technique withArgument(Technique technique, const Parameter& parameter, const std::vector<float>& value) {
    // An argument at its default is dropped, so that it follows the initializer when the file changes.
    if (value == parameter.initial) {
        technique.arguments.erase(parameter.uniform);
    } else {
        technique.arguments[parameter.uniform] = value;
    }
    return technique;
}

Technique withSetting(Technique technique, const Parameter& parameter, const std::vector<float>& value) {
    setUniform(technique, parameter.name, value);
    if (value.empty()) {
        technique.settings.erase(parameter.name);
    }
    return technique;
}

Technique withFreshModels(Technique technique) {
    technique.model = loadModel(technique.model->name);
    if (technique.vertex) {
        technique.vertex = parseTechnique(toString(technique)).vertex;
    }
    if (technique.farModel) {
        technique.farModel = loadModel(technique.farModel->name);
    }
    resetUnusedOptions(technique);
    return technique;
}

Technique withNextModel(const Technique& technique, int step, RendererKind renderer) {
    if (technique.model->is<WholeShader>()) {
        constexpr std::array kRates = {Rate::Pixel, Rate::Adaptive, Rate::Half, Rate::Quarter};
        const auto index = std::find(kRates.begin(), kRates.end(), technique.rate) - kRates.begin();
        Technique next = technique;
        next.rate = kRates.at(static_cast<std::size_t>(index + step + std::ssize(kRates)) % kRates.size());
        resetUnusedOptions(next);
        return next;
    }
    const std::span<const Model> models = builtInModels();
    const int count = static_cast<int>(models.size());
    const auto isCurrent = [&](const Model& model) { return model.name == technique.model->name; };
    int index = static_cast<int>(std::find_if(models.begin(), models.end(), isCurrent) - models.begin());
    for (int tried = 0; tried < count; ++tried) {
        index = (index + step + count) % count;
        Technique next = withModel(technique, loadModel(models[index].name));
        if (!whyRefused(next, renderer)) {
            return next;
        }
    }
    return technique;
}

std::vector<std::filesystem::path> watchedFilesOf(const Technique& technique) {
    std::vector<std::filesystem::path> files = filesOf(technique);
    for (std::filesystem::path& file : outlineOf({}, technique).includes) {
        files.push_back(std::move(file));
    }
    return files;
}

std::string shortName(const Technique& technique) {
    if (const PostChain* chain = chainOf(technique)) {
        std::string name = shortName(chain->scene);
        for (const Technique& post : chain->posts) {
            name.append(kPostSeparator).append(shortName(post));
        }
        return name + toString(technique).substr(technique.model->name.size());
    }
    const std::string& model = technique.model->name;
    return toUtf8(pathFromUtf8(model).filename()) + toString(technique).substr(model.size());
}

}  // namespace shadelab::viewer
