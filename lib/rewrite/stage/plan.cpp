#include "rewrite/stage/plan.hpp"

#include <set>

#include "core/ranges.hpp"

namespace shadelab::stage {
namespace {

/// Or whose sizes it reads.
std::set<std::size_t> texturesReadBy(const Setup& setup, const Pass& pass) {
    std::set<std::size_t> textures = texturesSampledBy(pass.graph);
    for (Id id = 0; id < pass.graph.size(); ++id) {
        if (pass.graph[id].op == Op::Uniform && setup.uniforms[pass.graph[id].immediate].isSizeOfTexture()) {
            textures.insert(setup.uniforms[pass.graph[id].immediate].texture);
        }
    }
    return textures;
}

/// Low for a pass whose size says most about that of the input.
std::pair<int, double> rankOfSize(const Pass& pass) {
    std::pair<int, double> rank{0, 1};
    for (const auto axis : kAxisRules) {
        const AxisRule& rule = pass.size.*axis;
        rank.first += rule.source == AxisRule::Source::Input ? 0 : 1;
        rank.second *= rule.source == AxisRule::Source::Input ? rule.scale : 1;
    }
    return rank;
}

}  // namespace

Id Setup::leaf(Graph& graph, Uniform uniform, ValueType type) {
    const auto key = [](const Uniform& item) {
        return std::tie(item.role, item.name, item.component, item.texture);
    };
    const auto index =
        static_cast<std::uint32_t>(std::ranges::find(uniforms, key(uniform), key) - uniforms.begin());
    if (index == uniforms.size()) {
        uniforms.push_back(std::move(uniform));
    }
    return graph.add({Op::Uniform, {}, index, type});
}

Id Setup::sizeLeaf(Graph& graph, Uniform::Role role, std::size_t axis, std::size_t texture) {
    using Role = Uniform::Role;
    if (role == Role::OutputSize) {
        return leaf(graph, {.role = role, .component = axis, .texture = texture});
    }
    const Texture& sized = textures[texture];
    if (sized.channel.image) {
        return graph.number(static_cast<float>(sized.picture.front().*kSides[axis]));
    }
    Uniform uniform{.role = padsTextures ? role : Role::PictureSize, .component = axis, .texture = texture};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const Size size = (role == Role::PictureSize ? sized.picture : sized.whole)[lane];
        uniform.values.front()[lane] = std::bit_cast<std::uint32_t>(static_cast<float>(size.*kSides[axis]));
    }
    return leaf(graph, std::move(uniform));
}

std::size_t Setup::addTarget(const SizeRule& size, TargetFormat targetFormat, const Channel& sampling) {
    Texture texture{.channel = sampling, .format = targetFormat};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        texture.whole[lane] = texture.picture[lane] = sizeOf(size, lane);
        for (std::size_t axis = 0; axis < 2 && padsTextures; ++axis) {
            // A pass of the input's size has its padding too. Nothing may count on how much any other has.
            const AxisRule& rule = size.*kAxisRules[axis];
            int& side = texture.whole[lane].*kSides[axis];
            side = rule.source == AxisRule::Source::Input && rule.scale == 1
                       ? textures[source].whole[lane].*kSides[axis]
                       : static_cast<int>(std::bit_ceil(static_cast<unsigned>(side)) << lane % 2);
        }
    }
    textures.push_back(std::move(texture));
    return textures.size() - 1;
}

bool orderPasses(const Setup& setup, Plan& plan) {
    if (!setup.chainsSizes) {
        return true;
    }
    std::stable_sort(plan.begin(), plan.end() - 1,
                     [](const Pass& a, const Pass& b) { return rankOfSize(a) < rankOfSize(b); });
    for (std::size_t index = 0; index + 1 < plan.size(); ++index) {
        const std::set<std::size_t> reads = texturesReadBy(setup, plan[index]);
        const auto isRead = [&](const Pass& later) { return reads.contains(later.target); };
        if (!sizeAfter(plan[index].size, plan[index + 1].size) ||
            std::any_of(plan.begin() + static_cast<std::ptrdiff_t>(index), plan.end() - 1, isRead)) {
            return false;
        }
    }
    return true;
}

void dropUnreadPasses(const Setup& setup, Plan& plan) {
    std::set<std::size_t> reads = texturesReadBy(setup, plan.back());
    for (auto pass = plan.end() - 1; pass != plan.begin();) {
        if (--pass; reads.contains(pass->target)) {
            reads.merge(texturesReadBy(setup, *pass));
        } else {
            pass = plan.erase(pass);
        }
    }
}

}  // namespace shadelab::stage
