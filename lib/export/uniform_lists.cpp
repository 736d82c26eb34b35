#include "export/uniform_lists.hpp"

namespace shadelab {
namespace {

struct ListSink final : UniformSink {
    std::vector<PassUniform> list;

    void set(std::string_view name, std::span<const float> components) override {
        list.push_back({std::string(name), {components.begin(), components.end()}});
    }
};

}  // namespace

UniformLists::UniformLists(const FramePlan& plan, const Frame& frame, double seconds) {
    const std::vector<float> tableRows = powerTableRows(frame);
    const FrameUniforms uniforms(plan, frame, plan.technique, seconds, tableRows);
    ListSink sink;
    const auto addBindings = [&](std::size_t draw) {
        for (const PlannedPass& pass : plan.passes) {
            for (const PassParameter& bound : pass.parameters) {
                if (bound.source) {
                    const std::vector<float> values = uniforms.valueOf(bound, pass, draw);
                    sink.set(keyOfBinding(bound.parameter), values);
                    sink.set(bound.parameter.uniform, values);
                }
            }
        }
    };
    if (frame.draws.empty()) {
        addBindings(0);
    }
    uniforms.bind({.sources = {.shader = true, .threshold = plan.takes(&UniformSources::threshold)}}, 0, {},
                  sink);
    ofFrame = std::exchange(sink.list, {});
    const PlannedPass pass{.sources = {.draw = true}};
    for (std::size_t draw = 0; draw < frame.draws.size(); ++draw) {
        addBindings(draw);
        // Both levels of detail are baked, so each model has its parameters. The one in use has the last
        // word.
        const std::size_t level = levelOfDetail(frame, frame.draws[draw], plan.base.technique);
        if (plan.base.technique.farModel) {
            uniforms.bind(pass, draw, plan.surfaces[plan.drawSurfaces[draw][1 - level]], sink);
        }
        uniforms.bind(pass, draw, plan.surfaces[plan.drawSurfaces[draw][level]], sink);
        ofDraws.push_back(std::exchange(sink.list, {}));
    }
}

}  // namespace shadelab
