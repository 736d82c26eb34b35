#include "export/web/page_moments.hpp"

#include "export/frame_uniforms.hpp"
#include "shadergen/shader_inputs.hpp"

namespace shadelab {
namespace {

using UniformValues = std::map<std::string, std::vector<float>>;

// Of two values for one name, the later counts.
UniformValues byName(std::vector<PassUniform> uniforms) {
    UniformValues values;
    for (PassUniform& uniform : uniforms) {
        values[uniform.name] = std::move(uniform.values);
    }
    return values;
}

// An image shader counts as one draw. Its clock is left to the player.
std::vector<UniformValues> uniformsByDraw(const FramePlan& plan, const Frame& frame) {
    const UniformValues ofShader = byName(uniformsOfShader(plan, frame, 0));
    std::vector<UniformValues> draws(std::max<std::size_t>(frame.draws.size(), 1), ofShader);
    for (std::size_t index = 0; index < frame.draws.size(); ++index) {
        draws[index].merge(byName(uniformsOfDraw(plan, frame, index)));
    }
    return draws;
}

Json momentJson(const FramePlan& plan, const Frame& frame, std::span<const UniformValues> known,
                PageStore& store) {
    const std::vector<UniformValues> uniforms = uniformsByDraw(plan, frame);
    Json shared = Json::object();
    std::vector<Json> own(uniforms.size(), Json::object());
    for (const auto& entry : uniforms.front()) {
        const std::string& name = entry.first;
        const bool isShared = std::ranges::all_of(
            uniforms, [&](const UniformValues& draw) { return draw.at(name) == entry.second; });
        for (std::size_t index = 0; index < uniforms.size(); ++index) {
            if (known.empty() || known[index].at(name) != uniforms[index].at(name)) {
                (isShared ? shared : own[index]).set(name, floatsJson(uniforms[index].at(name)));
            }
        }
    }

    std::vector<std::size_t> order;
    sortDraws(frame, order);
    const auto drawJson = [&](std::size_t index) {
        return Json::object({{"index", index},
                             {"far", surfaceOfDraw(plan, frame, index) != plan.drawSurfaces[index][0]},
                             {"cull_back_faces", frame.draws[index].cullsBackFaces},
                             {"mirrored", frame.draws[index].mirrored}});
    };
    std::vector<ShaderLight> lights;
    packLights(frame, plan.base.lights, lights);
    lights.resize(std::max<std::size_t>(lights.size(), 1));  // The block is never empty.
    return Json::object({{"seconds", frame.seconds},
                         {"lights", store.addBytes(std::as_bytes(std::span(lights)))},
                         {"order", Json::arrayOf(order, drawJson)},
                         {"uniforms", shared},
                         {"draw_uniforms", Json::array(std::move(own))}});
}

}  // namespace

Json momentsJson(const FramePlan& plan, std::span<const Frame> frames, PageStore& store) {
    const std::vector<UniformValues> first = uniformsByDraw(plan, frames.front());
    return Json::arrayOf(frames, [&](const Frame& frame) {
        const bool isFirst = &frame == frames.data();
        return Json(
            store.add(momentJson(plan, frame, std::span(first).first(isFirst ? 0 : first.size()), store)));
    });
}

Json clockJson(const FramePlan& plan, const Frame& frame) {
    const UniformValues later = byName(uniformsOfShader(plan, frame, 1));
    Json clock = Json::array();
    for (const auto& [name, values] : byName(uniformsOfShader(plan, frame, 0))) {
        for (std::size_t component = 0; component < values.size(); ++component) {
            if (const float perSecond = later.at(name)[component] - values[component]; perSecond > 0) {
                clock.push(Json::object({{"uniform", name},
                                         {"component", component},
                                         {"counts", perSecond == 1 ? "seconds" : "frames"}}));
            }
        }
    }
    return clock;
}

}  // namespace shadelab
