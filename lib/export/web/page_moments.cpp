#include "export/web/page_moments.hpp"

#include "effect/inputs.hpp"
#include "export/uniform_lists.hpp"

namespace shadelab {
namespace {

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
    UniformLists lists(plan, frame, 0);
    std::vector<UniformValues> draws(std::max<std::size_t>(frame.draws.size(), 1),
                                     byName(std::move(lists.ofFrame)));
    for (std::size_t index = 0; index < frame.draws.size(); ++index) {
        draws[index].merge(byName(std::move(lists.ofDraws[index])));
    }
    return draws;
}

Json momentJson(const FramePlan& plan, const Frame& frame, std::span<const UniformValues> uniforms,
                std::span<const UniformValues> known, PageStore& store) {
    Json shared = Json::object();
    std::vector<Json> own(uniforms.size(), Json::object());
    for (const auto& entry : uniforms.front()) {
        const std::string& name = entry.first;
        const bool isShared = std::ranges::all_of(
            uniforms, [&](const UniformValues& draw) { return draw.at(name) == entry.second; });
        for (std::size_t index = 0; index < uniforms.size(); ++index) {
            if (known.empty() || known[index].at(name) != uniforms[index].at(name)) {
                (isShared ? shared : own[index]).set(name, Json::arrayOf(uniforms[index].at(name)));
            }
        }
    }

    std::vector<std::size_t> order;
    sortDraws(frame, order);
    const auto drawJson = [&](std::size_t index) {
        return Json::object({{"index", index},
                             {"far", levelOfDetail(frame, frame.draws[index], plan.base.technique) == 1},
                             {"cull_back_faces", frame.draws[index].cullsBackFaces},
                             {"mirrored", frame.draws[index].mirrored}});
    };
    std::vector<ShaderLight> lights;
    packLights(frame, plan.base.lights, lights);
    return Json::object({{"seconds", frame.seconds},
                         {"lights", store.addBytes(std::as_bytes(std::span(lights)))},
                         {"order", Json::arrayOf(order, drawJson)},
                         {"uniforms", shared},
                         {"draw_uniforms", Json::array(std::move(own))}});
}

}  // namespace

Json momentsJson(const FramePlan& plan, std::span<const Frame> frames, PageStore& store) {
    const std::vector<UniformValues> first = uniformsByDraw(plan, frames.front());
    Json moments = Json::array({store.add(momentJson(plan, frames.front(), first, {}, store))});
    for (const Frame& frame : frames.subspan(1)) {
        moments.push(store.add(momentJson(plan, frame, uniformsByDraw(plan, frame), first, store)));
    }
    return moments;
}

Json suppliedJson(const FramePlan& plan, const Frame& frame) {
    Json supplied = Json::object();
    if (!plan.takes(&UniformSources::shader)) {
        return supplied;
    }
    for (const auto& [meaning, word] : {std::pair(Meaning::Resolution, "resolution"),
                                        {Meaning::Time, "time"},
                                        {Meaning::TimeStep, "time_step"},
                                        {Meaning::FrameNumber, "frame"},
                                        {Meaning::Date, "date"},
                                        {Meaning::Mouse, "mouse"},
                                        {Meaning::MouseFraction, "mouse_fraction"},
                                        {Meaning::ChannelTimes, "channel_times"}}) {
        for (const std::string_view name : uniformsMeaning(meaning)) {
            const std::string key(name);
            const bool isSet =
                plan.base.technique.settings.contains(key) || frame.shader.uniforms.contains(key);
            if (!isSet || std::ranges::count(plan.parameters, key, &Parameter::name) == 0) {
                supplied.set(name, word);
            }
        }
    }
    for (const PlannedPass& pass : plan.passes) {
        for (const PassParameter& bound : pass.parameters) {
            const std::string& source = bound.parameter.source;
            if (source == "@time" || source.starts_with("@frame") || source == "@mouse" ||
                (source == "@resolution" && pass.shadedSize == SizeRule())) {
                supplied.set(keyOfBinding(bound.parameter), source.substr(1));
            }
        }
    }
    return supplied;
}

Json parametersJson(const FramePlan& plan) {
    Json parameters = Json::object();
    for (const Parameter& parameter : plan.parameters) {
        if (!meaningOfUniform(parameter.name) && parameter.source.empty()) {
            parameters.set(parameter.name, parameter.uniform);
        }
    }
    return parameters;
}

}  // namespace shadelab
