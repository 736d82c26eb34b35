#pragma once

#include "effect/inputs.hpp"
#include "language/stage_source.hpp"
#include "rewrite/stage/plan.hpp"
#include "technique/post_chain.hpp"

namespace shadelab::stage {

/// A pass whose inputs have been given their sources.
struct BoundPass {
    const StageSource* fragment = nullptr;  ///< Null for one that is not drawn.
    bool isOverScreen = false;              ///< One triangle of the lab's covers its target, with y upwards.
    std::map<std::string, Channel> samplers;  ///< Each has its filter, if it is known.
    std::map<std::string, Meaning> attributes;
    glsl::Names givenUniforms;  ///< Those that do not have the meaning of their names.
};

/// One of the author's passes, ready to be planned.
struct ReadPass {
    Setup setup;
    Pass pass;
};

/// Makes graphs of the passes of one kind of effect, and puts generated passes in their places.
class PassSource {
public:
    virtual ~PassSource() = default;

    /// Passes are read in the order that they run. Throws InputError with the reason, if one cannot be.
    virtual ReadPass read(std::size_t pass) = 0;

    /// That the host can run, of the author's and the added ones.
    [[nodiscard]] virtual std::size_t mostPasses() const = 0;
    /// The type of the uniforms for sizes.
    [[nodiscard]] virtual std::string sizeType() const = 0;
    [[nodiscard]] virtual InputNames namesOfAlias(const std::string& alias) const = 0;
    [[nodiscard]] virtual Effect withPasses(const GeneratedPasses& generated) const = 0;
};

/// The screens of the cases, which repeat.
constexpr Size kScreens[] = {{1024, 768},  {640, 480},   {1280, 960}, {1440, 1080}, {960, 720},
                             {1920, 1080}, {2880, 2160}, {1171, 893}, {768, 672}};

constexpr Size kUsualGame{320, 240};

/// Whether a preset's last pass may be drawn straight to the screen.
bool hasNeedlessLastCopy(const ShaderPart& part, std::span<const BoundPass> bound);

/// Those of a preset whose float targets stage-format=rgba8 takes away.
std::set<std::size_t> passesToNarrow(const ShaderPart& part);

/// Both refer to their arguments.
std::unique_ptr<PassSource> presetPasses(const ShaderPart& part);
std::unique_ptr<PassSource> screenPasses(const ShaderPart& part, std::span<const BoundPass> bound);

}  // namespace shadelab::stage
