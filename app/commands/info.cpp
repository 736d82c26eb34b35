#include <fmt/core.h>

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "core/limits.hpp"
#include "lab/renderers.hpp"
#include "report/bench_json.hpp"
#include "report/bench_report.hpp"

namespace shadelab::app {
namespace {

struct InfoOptions {
    DrawOptions draw;
    bool json = false;
};

std::string infoJson(const DeviceInfo& device, const ClockReport& clock,
                     const std::vector<std::string>& devices) {
    Json json =
        Json::document({{"renderer", rendererRow(device.kind).name},
                        {"device", device.name},
                        {"vendor", device.vendor},
                        {"driver", device.driver},
                        {"limits", Json::object({{"msaa", device.maxSamples},
                                                 {"texture_side", device.maxTextureSide},
                                                 {"tangent_space_lights", device.maxTangentSpaceLights},
                                                 {"lights", limits::kLights},
                                                 {"triangles", limits::kTriangles},
                                                 {"output_side", limits::kOutputSide},
                                                 {"file_bytes", limits::kFileBytes}})}});
    addClock(json, clock);
    Json list = Json::array();
    for (std::size_t index = 0; index < devices.size(); ++index) {
        list.push(Json::object({{"index", index}, {"name", devices[index]}}));
    }
    json.set("devices", list);
    return json.dump();
}

std::string infoText(const DeviceInfo& device, const ClockReport& clock,
                     const std::vector<std::string>& devices) {
    TextTable list{{{"--device"}, {"Name"}}};
    for (const std::string& name : devices) {
        list.rows.push_back({std::to_string(list.rows.size()), name});
    }
    return toText(std::vector<Section>{
        {{{"Device", device.name},
          {"Vendor", device.vendor},
          {"Driver", device.driver},
          {"MSAA", fmt::format("up to {}x", device.maxSamples)},
          {"Textures", fmt::format("up to {} texels a side; larger ones are shrunk", device.maxTextureSide)},
          {"Lights",
           fmt::format("up to {}, or {} with space=tangent", limits::kLights, device.maxTangentSpaceLights)},
          {"Clock", clock.name + ": " + clock.reason}},
         clock.checks.empty() ? TextTable() : clockTable(clock)},
        {{}, list}});
}

ExitCode runInfo(const InfoOptions& options) {
    const std::unique_ptr<Renderer> renderer = options.draw.makeRenderer();
    const ClockReport clock = checkClocks(*renderer);
    const std::vector<std::string> devices = deviceNames(options.draw.rendererKind(), options.draw.threads);
    print(options.json ? infoJson(renderer->device(), clock, devices)
                       : infoText(renderer->device(), clock, devices));
    return ExitCode::Done;
}

}  // namespace

Command infoCommand() {
    const auto options = std::make_shared<InfoOptions>();
    Command command{"info",
                    "Show the device, its limits, and which clock is trusted and why",
                    {{"--json", "Print JSON", &options->json}},
                    [options] { return runInfo(*options); }};
    options->draw.addDeviceTo(command.arguments);
    return command;
}

}  // namespace shadelab::app
