#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "culling/highlight_splitter.hpp"
#include "culling/peaks.hpp"
#include "scene/adjacency.hpp"
#include "tests/culling/exact_light.hpp"
#include "tests/culling/fixtures.hpp"

namespace shadelab {
namespace {

Mesh splitFirstDraw(const Frame& frame, const Technique& technique) {
    return HighlightSplitter(frame.draws[0].mesh)
        .split(frame, {512, 512}, frame.draws[0], technique, *technique.model);
}

struct GouraudResult {
    double brightest = 0;   ///< Of the specular term at the vertices.
    double worstError = 0;  ///< Between the vertices.
};

GouraudResult gouraud(const Frame& frame, const Mesh& mesh, const Technique& technique) {
    GouraudResult result;
    Dice dice(1);
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
        const auto at = [&](const glm::dvec3& weights) {
            const ExactPoint point =
                exactPoint(frame, frame.draws[0], mesh, std::span(mesh.indices).subspan(first, 3), weights);
            const bool shows = point.front || !frame.draws[0].cullsBackFaces;
            return shows ? exactTerms(frame, frame.draws[0].material, technique, point, frame.lights[0])
                         : ExactTerms{};
        };
        glm::dvec3 corners{0.0};
        for (int corner = 0; corner < 3; ++corner) {
            const ExactTerms terms = at(glm::dmat3(1)[corner]);
            corners[corner] = terms.base.x + terms.specular.x;
            result.brightest = std::max(result.brightest, terms.specular.x);
        }
        for (int sample = 0; sample < 4; ++sample) {
            const glm::dvec3 weights = dice.weights();
            const ExactTerms terms = at(weights);
            result.worstError = std::max(
                result.worstError, std::abs(terms.base.x + terms.specular.x - glm::dot(weights, corners)));
        }
    }
    return result;
}

Material glossy(float shininess) {
    return {.diffuse = glm::vec3(0.2F), .specular = glm::vec3(0.8F), .shininess = shininess};
}

TEST(Peaks, Equation3FindsTheMaximumOfAnEdge) {
    Dice dice(1);
    int found = 0;
    for (int trial = 0; trial < 200; ++trial) {
        const glm::dvec3 half = dice.direction();
        const glm::dvec3 a = glm::normalize(half + 0.7 * dice.direction());
        const glm::dvec3 b = glm::normalize(half + 0.7 * dice.direction());
        const auto cosine = [&](double t) { return glm::dot(glm::normalize(glm::mix(a, b, t)), half); };
        const std::optional<float> peak = edgePeak(a, b, half);
        const double claimed = peak ? cosine(*peak) : std::max(cosine(0), cosine(1));
        for (int step = 0; step <= 50; ++step) {
            ASSERT_GE(claimed + 1e-9, cosine(step / 50.0));
        }
        found += peak ? 1 : 0;
    }
    EXPECT_GT(found, 50);
}

TEST(Splitting, FindsHighlightsAndBoundsTheErrorOnACoarseSphere) {
    Dice dice(2);
    for (const char* text :
         {"phong,rate=split", "blinn-phong,rate=split", "blinn-phong,rate=split,viewer=infinite"}) {
        const Technique technique = parseTechnique(text);
        double dimmestUnsplit = 1;
        for (int trial = 0; trial < 6; ++trial) {
            Node ball = meshNode(shapeMesh(ShapeKind::Sphere, 12, 6), glossy(trial < 3 ? 40.0F : 200.0F));
            ball.rotation = dice.rotation();
            ball.scale = {trial % 2 == 0 ? 1 : -1.2, 1, 1};
            const Frame frame = frameOf({ball, lightNode(glm::dvec3(0, 0, 5) + 3.0 * dice.direction())});
            const GouraudResult split = gouraud(frame, splitFirstDraw(frame, technique), technique);
            EXPECT_GT(split.brightest, 0.8 - technique.threshold) << text << ", trial " << trial;
            EXPECT_LT(split.worstError, 2 * technique.threshold) << text << ", trial " << trial;
            dimmestUnsplit =
                std::min(dimmestUnsplit, gouraud(frame, *frame.draws[0].mesh, technique).brightest);
        }
        EXPECT_LT(dimmestUnsplit, 0.2) << text;
    }
}

TEST(Splitting, FindsASmallHighlightInsideEitherSideOfALargeTriangle) {
    Dice dice(3);
    const Technique technique = parseTechnique("blinn-phong,rate=split");
    for (int trial = 0; trial < 10; ++trial) {
        Node wall = meshNode(shapeMesh(ShapeKind::Plane, 1, 1), glossy(1000));
        wall.scale = {4, 4, trial % 2 == 0 ? 4 : -4};
        const Frame frame = frameOf({wall, lightNode(glm::dvec3(0, 0, 2) + dice.inCube(-1, 1))});
        EXPECT_GT(gouraud(frame, splitFirstDraw(frame, technique), technique).brightest, 0.7) << trial;
    }
}

TEST(Splitting, LeavesNoCrackAtSeamsOrCreases) {
    Dice dice(4);
    for (const auto& source : {shapeMesh(ShapeKind::Torus, 8, 5), shapeMesh(ShapeKind::Cube, 1, 1),
                               shapeMesh(ShapeKind::Sphere, 8, 4)}) {
        std::vector<Node> nodes{meshNode(source, glossy(60))};
        for (int light = 0; light < 4; ++light) {
            nodes.push_back(lightNode(3.0 * dice.direction(), {.color = glm::vec3(0.6F)}));
        }
        Frame frame = frameOf(nodes, {.position = {3, 4, 6}});
        // So that every triangle is kept, and the surface stays closed.
        frame.draws[0].cullsBackFaces = false;
        const Mesh mesh = splitFirstDraw(frame, parseTechnique("phong,rate=split"));
        EXPECT_GT(mesh.triangleCount(), source->triangleCount() + 20);
        EXPECT_TRUE(std::equal(source->positions.begin(), source->positions.end(), mesh.positions.begin()));
        EXPECT_EQ(mesh.uvs.size(), mesh.positions.size());

        const std::vector<std::uint32_t> welded = weldPositions(mesh.positions);
        std::map<std::pair<std::uint32_t, std::uint32_t>, int> unmatched;
        for (std::uint32_t corner = 0; corner < mesh.indices.size(); ++corner) {
            const std::uint32_t a = welded[mesh.indices[corner]];
            const std::uint32_t b = welded[mesh.indices[nextCorner(corner)]];
            ++unmatched[{a, b}];
            --unmatched[{b, a}];
        }
        EXPECT_TRUE(std::all_of(unmatched.begin(), unmatched.end(),
                                [](const auto& edge) { return edge.second == 0; }));
    }
}

TEST(Splitting, KeepsAreaWindingAndUvs) {
    const Frame frame =
        frameOf({meshNode(shapeMesh(ShapeKind::Plane, 1, 1), glossy(100)), lightNode({0.3, 0.1, 1})});
    const Mesh mesh = splitFirstDraw(frame, parseTechnique("phong,rate=split"));
    double area = 0;
    for (std::uint32_t corner = 0; corner < mesh.indices.size(); corner += 3) {
        const auto [a, b] = edgesAt(mesh, corner);
        EXPECT_GT(glm::cross(a, b).z, 0);
        area += glm::cross(a, b).z / 2;
    }
    EXPECT_NEAR(area, 4, 1e-5);
    ASSERT_GT(mesh.positions.size(), 10U);
    for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
        EXPECT_LT(glm::distance(mesh.uvs[vertex], glm::vec2(mesh.positions[vertex]) / 2.0F + 0.5F), 1e-5F);
    }
}

TEST(Splitting, AddsNothingWhereGouraudIsRightAndForgetsEarlierFrames) {
    const Technique technique = parseTechnique("phong,rate=split");
    const Node ball = meshNode(shapeMesh(ShapeKind::Sphere, 24, 12), glossy(200));
    const Frame lit = frameOf({ball, lightNode({1, 2, 5})});
    const Frame dark = frameOf({ball, lightNode({0, 0, -3})});
    HighlightSplitter splitter(ball.parts[0].mesh);
    const auto split = [&](const Frame& frame) {
        return splitter.split(frame, {512, 512}, frame.draws[0], technique, *technique.model);
    };
    const Mesh first = split(lit);
    EXPECT_GT(first.positions.size(), ball.parts[0].mesh->positions.size());
    EXPECT_EQ(split(dark).positions.size(), ball.parts[0].mesh->positions.size());
    EXPECT_EQ(split(lit).indices, first.indices);
}

}  // namespace
}  // namespace shadelab
