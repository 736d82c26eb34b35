// Before a pass runs, its geometry is drawn with the inspector's probes into a spare target that has a copy
// of its depth. That shows which pixels each draw shades, and with what varyings.
#include "gl/inspection.hpp"

#include "gl/bound_state.hpp"

namespace shadelab::gl {
namespace {

double resultOfQuery(const Query& query) {
    GLuint64 count = 0;
    glGetQueryObjectui64v(query.name(), GL_QUERY_RESULT, &count);
    return static_cast<double>(count);
}

InspectedPass factsOfPass(const FramePlan& plan, const PlannedPass& pass) {
    const PlannedTarget& target = plan.targets[pass.target];
    // The first sentence says what a pass does, and the others say how.
    const std::size_t stop = pass.help.find(". ");
    return {.name = stop == std::string::npos ? pass.help : pass.help.substr(0, stop + 1),
            .size = plan.sizes[pass.target],
            .bytesPerPixel = pass.writesColor ? bytesPerTexel(target.format) * target.layers : 0,
            .testsDepth = pass.depthTest != PlannedPass::DepthTest::Off,
            .blends = pass.blend != PlannedPass::Blend::Off,
            .makesMipmaps = pass.makesMipmaps};
}

void drawProbes(PlanRunner& runner, Resources& resources, const PlannedPass& pass, FrameInspector& inspector,
                InspectedPass& found) {
    const FramePlan& plan = runner.plan();
    std::map<std::size_t, FragmentProbe> probes;
    int parts = 1;
    for (const std::optional<std::size_t>& used : pass.programs) {
        if (used && !probes.contains(*used)) {
            probes[*used] = inspector.probeFor(plan.programs[*used].sources);
            parts = std::max(parts, probes[*used].parts);
        }
    }
    if (parts == 1 && pass.geometry == PlannedPass::Geometry::Screen && !found.testsDepth) {
        return;
    }
    std::vector<std::shared_ptr<Program>> programs(plan.programs.size());
    for (const auto& [index, probe] : probes) {
        programs[index] = resources.program({plan.programs[index].sources.vertex, {probe.text}});
    }
    PlannedPass probing = pass;
    probing.writesColor = true;
    probing.blend = PlannedPass::Blend::Off;
    const Target spare({.depth = PlannedTarget::Depth::Tested}, found.size, 1);
    const Query query = Query::create();
    for (int part = 0; part < parts; ++part) {
        spare.bind();
        spare.clear();
        if (found.testsDepth && !pass.clears) {
            runner.drawnTarget(pass).copyDepthTo(spare);
            spare.bind();
        }
        runner.drawWith(pass, probing, programs,
                        {[&](std::size_t draw, std::size_t program) {
                             programs[program]->set("shadelab_draw", static_cast<float>(draw));
                             programs[program]->set("shadelab_part", static_cast<float>(part));
                             glBeginQuery(GL_SAMPLES_PASSED, query.name());
                         },
                         [&](std::size_t draw) {
                             glEndQuery(GL_SAMPLES_PASSED);
                             found.fragments[draw] = resultOfQuery(query);
                         }});
        flipRows(found.parts.emplace_back(spare.read(0)), found.size.width);
    }
}

}  // namespace

void inspectFrame(PlanRunner& runner, Resources& resources, const Frame& frame, FrameInspector& inspector) {
    const FramePlan& plan = runner.plan();
    const Query query = Query::create();
    for (const PlannedPass& pass : plan.passes) {
        // The host uploads a game's frame, and light is baked only when the scene changes.
        if (pass.isOfHost || pass.isStill || pass.geometry == PlannedPass::Geometry::Vertices) {
            runner.run(pass);
            continue;
        }
        InspectedPass found = factsOfPass(plan, pass);
        drawProbes(runner, resources, pass, inspector, found);
        inspector.beginPass(std::move(found));
        // Nothing reads what the last pass draws, and it is often the costliest.
        const bool isUnread = &pass == &plan.passes.back() && !pass.carriesState;
        const ShaderSources* sources = nullptr;
        const auto before = [&](std::size_t /*draw*/, std::size_t program) {
            sources = &plan.programs[program].sources;
            (isUnread ? glEnable : glDisable)(GL_RASTERIZER_DISCARD);
            glBeginQuery(GL_PRIMITIVES_GENERATED, query.name());
        };
        const auto after = [&](std::size_t draw) {
            glEndQuery(GL_PRIMITIVES_GENERATED);
            glDisable(GL_RASTERIZER_DISCARD);
            BoundState state;
            state.index = draw;
            state.sources = sources;
            state.triangles = pass.isQuad ? 2 : 1;
            state.vertices = state.triangles + 2;
            if (pass.geometry == PlannedPass::Geometry::Meshes) {
                const Mesh& mesh = *frame.draws[draw].mesh;
                state.triangles = resultOfQuery(query);
                state.vertices = state.triangles * 3 * static_cast<double>(mesh.positions.size()) /
                                 static_cast<double>(std::max<std::size_t>(mesh.indices.size(), 1));
            }
            inspector.addDraw(state);
        };
        runner.run(pass, {before, after, isUnread});
    }
}

}  // namespace shadelab::gl
