#include <fmt/core.h>

#include <memory>

#include "app/command.hpp"
#include "app/platform.hpp"
#include "estimate/gpu.hpp"
#include "export/hosts/host_table.hpp"
#include "report/json.hpp"
#include "scenefile/scene_file.hpp"
#include "shadergen/sources/scene_images.hpp"
#include "technique/debug_view.hpp"

namespace shadelab::app {
namespace {

const char* kindName(Option::Kind kind) {
    switch (kind) {
        case Option::Kind::Choice:
            return "choice";
        case Option::Kind::Integer:
            return "integer";
        case Option::Kind::Real:
            return "number";
        case Option::Kind::Model:
            break;
    }
    return "model";
}

bool isNumber(const Option& option) {
    return option.kind == Option::Kind::Integer || option.kind == Option::Kind::Real;
}

template <typename Named>
Json nameAndHelp(const Named& named) {
    return Json::object({{"name", named.name}, {"description", named.help}});
}

Json optionJson(const Option& option) {
    Json json =
        nameAndHelp(option).set("kind", kindName(option.kind)).set("default", option.get(Technique()));
    if (isNumber(option)) {
        json.set("min", option.min).set("max", option.max);
    } else if (option.kind == Option::Kind::Choice) {
        json.set("values", Json::arrayOf(option.choices, nameAndHelp<Choice>));
    }
    return json;
}

Json hostJson(const ExportHost& host) {
    const HostAbilities& can = host.can;
    return nameAndHelp(host)
        .set("passes", can.passes ? Json(static_cast<int>(*can.passes)) : Json())
        .set("sizes", can.sizes)
        .set("formats", can.formats)
        .set("depth_test", can.depthTest)
        .set("history", can.history ? Json(*can.history) : Json())
        .set("meshes", can.meshes)
        .set("alpha", can.alpha);
}

Json gpuJson(const std::shared_ptr<const Gpu>& gpu) {
    return Json::object(
        {{"name", gpu->about.name}, {"basis", gpu->about.basis}, {"validation", gpu->about.validation}});
}

std::string listJson() {
    const auto sceneJson = [](const BuiltInScene& scene) {
        return nameAndHelp(Choice{scene.name, scene.description});
    };
    return Json::document({{"scenes", Json::arrayOf(builtInScenes(), sceneJson)},
                           {"shaders", Json::arrayOf(builtInShaders(), sceneJson)},
                           {"models", Json::arrayOf(builtInModels(), nameAndHelp<Model>)},
                           {"options", Json::arrayOf(techniqueOptions(), optionJson)},
                           {"views", Json::arrayOf(debugViews(), nameAndHelp<Choice>)},
                           {"hosts", Json::arrayOf(exportHosts(), hostJson)},
                           {"gpus", Json::arrayOf(builtInGpus(), gpuJson)},
                           {"sources", Json::arrayOf(listSources(),
                                                     [](const ListedSource& source) {
                                                         return nameAndHelp(source).set(
                                                             "kind", std::string(source.kind));
                                                     })}})
        .dump();
}

std::string listText() {
    const auto line = [](int indent, std::string_view name, std::string_view help) {
        return fmt::format("{:{}}{:<{}} {}\n", "", indent, name, 22 - indent, help);
    };
    std::string text = "Scenes\n";
    for (const BuiltInScene& scene : builtInScenes()) {
        text += line(2, scene.name, scene.description);
    }
    text += "\nImage shaders\n";
    for (const BuiltInScene& shader : builtInShaders()) {
        text += line(2, shader.name, shader.description);
    }
    text +=
        "\nA technique is MODEL[,option=value]..., such as "
        "blinn-phong,power=schlick,normalize=taylor1\n\nModels\n";
    for (const Model& model : builtInModels()) {
        text += line(2, model.name, model.help);
    }
    text += line(2, "FILE.glsl", "Your own reflectance(); its uniforms are options.");
    text += line(2, "FILE.brdf", "An analytic BRDF of Disney's BRDF Explorer.");
    text += line(2, "FILE.binary", "A measured BRDF of the MERL database.");
    text += line(2, kSourceModel, "The scene's own image shader; it takes define.NAME, and its uniforms.");
    text += line(2, "FILE.frag",
                 "Another image shader, or a fragment shader for the meshes; it takes vertex=FILE.");
    text += line(2, "FILE.glslp", "Another preset of RetroArch's, or a .slangp; its parameters are options.");
    text += "\nOptions, with their defaults\n";
    for (const Option& option : techniqueOptions()) {
        const std::string range =
            isNumber(option) ? fmt::format(" From {:g} to {:g}.", option.min, option.max) : "";
        text += line(2, option.name + "=" + option.get(Technique()), option.help + range);
        for (const Choice& choice : option.choices) {
            text += line(6, choice.name, choice.help);
        }
    }
    text += "\nViews, for render --view\n";
    for (const Choice& view : debugViews()) {
        text += line(2, view.name, view.help);
    }
    text += "\nHosts, for tune --host and export --host\n";
    for (const ExportHost& host : exportHosts()) {
        text += line(2, host.name, host.help);
    }
    text += "\nGPUs, for estimate and --gpu\n";
    for (const std::shared_ptr<const Gpu>& gpu : builtInGpus()) {
        text += line(2, gpu->about.name, gpu->about.basis);
    }
    std::string_view kind;
    for (const ListedSource& source : listSources()) {
        text += std::exchange(kind, source.kind) == source.kind
                    ? ""
                    : fmt::format("\nSources for NAME=@SOURCE, where NAME is a shader's {}\n", kind);
        text += fmt::format("  {:<38} {}\n", source.name, source.help);
    }
    return text;
}

}  // namespace

Command listCommand() {
    const auto json = std::make_shared<bool>(false);
    return {"list",
            "List the scenes, models, options and their values",
            {{"--json", "Print JSON", json.get()}},
            [json] {
                print(*json ? listJson() : listText());
                return ExitCode::Done;
            }};
}

}  // namespace shadelab::app
