#pragma once

#include <algorithm>

#include "hosts/generated_pass.hpp"
#include "language/scalar/operations.hpp"
#include "rewrite/stage/graph.hpp"

// One of the author's passes, the passes that are split from it, and what they all read.
namespace shadelab::stage {

using scalar::kLanes;
using scalar::Lanes;

/// Each lane is a case: a screen, a size of the input, and values of the parameters. The first is the usual
/// one.
template <typename Value>
using PerCase = std::array<Value, kLanes>;

constexpr std::array<int Size::*, 2> kSides = {&Size::width, &Size::height};
constexpr std::array<AxisRule SizeRule::*, 2> kAxisRules = {&SizeRule::width, &SizeRule::height};

struct Range {
    float low = 0;
    float high = 1;

    /// A NaN is left out.
    void include(Range other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
};

struct Texture {
    InputNames names;
    Channel channel;
    PerCase<Size> picture{};
    PerCase<Size> whole{};  ///< The picture may be only a corner of it.
    TargetFormat format = TargetFormat::Rgba8;
    /// Of each channel. Nothing for floats that could be anything.
    std::optional<std::array<Range, 4>> ranges = std::array<Range, 4>();
};

/// One component.
struct Uniform {
    enum class Role { Named, OutputSize, PictureSize, TextureSize, IsGlslEs, Unset };

    Role role = Role::Named;
    std::string name;  ///< Empty for the size of a texture, which has the names.
    std::string type;
    std::size_t component = 0;
    std::size_t texture = 0;  ///< For OutputSize, any number that tells one use of it from another.
    /// For each batch of a simulation, in turn. OutputSize has none, since it is that of the pass that reads
    /// it.
    std::vector<Lanes> values{1};

    [[nodiscard]] bool isSizeOfTexture() const {
        return role == Role::PictureSize || role == Role::TextureSize;
    }
};

struct Pass {
    Graph graph;
    SizeRule size;                    ///< An Input is Setup::source.
    std::size_t target = 0;           ///< Among the textures, for any pass but the last.
    std::string stem;                 ///< Of its name.
    std::string purpose;              ///< What is done there, as in "once for each texel".
    std::vector<std::string> stored;  ///< The author's names for what it stores.
    int line = 0;                     ///< The author's, of the first of those.
    /// What has been done to its own code, in a sentence each, and what that saves.
    std::map<std::string, double> rewrites;
    double usualShare = 1;  ///< Of its code, the part that runs at a typical pixel.
    bool isStill = false;   ///< It is drawn only once.
    double saving = 0;      ///< Its part of what the plan saves, by its prices.
};

/// In the order that they run. The last takes the place of the author's pass.
using Plan = std::vector<Pass>;

/// Entries are only added, so that plans which are tried and dropped can share it.
struct Setup {
    std::vector<Uniform> uniforms;
    std::vector<Texture> textures;
    std::size_t source = 0;  ///< The texture that the size of a pass may refer to.
    PerCase<Size> screen{};
    bool padsTextures = false;    ///< The host may draw a pass into a corner of a larger texture.
    bool chainsSizes = false;     ///< The host takes the size of a pass only from the pass just before.
    bool hasVertexStage = true;   ///< Without one, the fragment stage has the corner, and no varyings.
    bool drawsOnce = false;       ///< The host can keep a pass's result from frame to frame.
    bool knowsRanges = true;      ///< The cases cover what the uniforms can be, so values may be rounded.
    bool usesHalfFloats = false;  ///< Arithmetic may be mediump. This needs the ranges.
    std::vector<TargetFormat> formats;  ///< That added passes may have.

    // What the author's pass draws.
    TargetFormat format = TargetFormat::Rgba8;
    bool isPicture = false;
    bool keepsAlpha = true;

    [[nodiscard]] Size sizeOf(const SizeRule& rule, std::size_t lane) const {
        return rule.sizeFor(screen[lane], {&textures[source].picture[lane], 1});
    }

    /// Whether an Op::Input is the same in any pass of the same size. A host's viewport may offset
    /// gl_FragCoord.
    [[nodiscard]] bool followsGrid(const Node& input) const {
        return input.immediate < kFragCoord || !hasVertexStage;
    }

    Id leaf(Graph& graph, Uniform uniform, ValueType type = ValueType::Float);
    /// A side of the pass itself, or of a texture's picture or whole.
    Id sizeLeaf(Graph& graph, Uniform::Role role, std::size_t axis, std::size_t texture = 0);
    /// For an added pass to draw.
    std::size_t addTarget(const SizeRule& size, TargetFormat targetFormat, const Channel& sampling);
};

/// Puts the passes in an order in which the host can give each its size. False if there is none.
bool orderPasses(const Setup& setup, Plan& plan);

/// Removes those that nothing reads any more.
void dropUnreadPasses(const Setup& setup, Plan& plan);

}  // namespace shadelab::stage
