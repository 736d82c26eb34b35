#pragma once

#include "app/viewer/state/comparison_renderer.hpp"
#include "measure/profile/probe.hpp"
#include "measure/profile/profile.hpp"

namespace shadelab::viewer {

/// What the user has chosen to look at in their code.
struct Question {
    enum class Overlay { None, Iterations, Values, Nans };

    std::size_t text = 0;
    int line = 0;  ///< 0 for none.
    std::string expression;
    std::optional<glm::ivec2> pixel;
    Overlay overlay = Overlay::None;

    bool operator==(const Question&) const = default;
};

/// One technique's own code, with its profile and what the probe finds in it.
class Inspection {
public:
    Question question;
    std::optional<Profile> profile;

    /// Reads the code again if the scene or the technique has changed, which outdates the profile.
    void follow(const Document& document, const Entry& entry, const Shot& shot);

    /// Answers the question for this picture, unless that was done already. It throws nothing.
    void answer(Renderer& renderer, const Document& document, const Shot& shot);

    /// Empty if there is no code to show, and then the readout says why.
    [[nodiscard]] std::span<const CodeText> texts() const { return texts_; }
    [[nodiscard]] const std::string& readout() const { return readout_; }
    [[nodiscard]] bool failed() const { return failed_; }
    /// The picture to show in place of the technique's, or null.
    [[nodiscard]] const std::shared_ptr<const Image>& overlay() const { return overlay_; }

private:
    void probe(Renderer& renderer, const Frame& frame, const RenderSettings& settings, bool isNewPoint);

    std::pair<std::uint64_t, std::uint64_t> revision_;  ///< Of the document and the technique.
    std::optional<UserCode> code_;
    std::vector<CodeText> texts_;
    std::optional<std::pair<Question, Shot>> answered_;
    std::optional<Probe> probe_;
    std::string readout_;
    bool failed_ = false;
    std::shared_ptr<const Image> overlay_;
};

}  // namespace shadelab::viewer
