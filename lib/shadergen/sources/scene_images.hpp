#pragma once

#include <span>

#include "effect/inputs.hpp"
#include "scene/frame.hpp"

// The images of a scene that a sampler can be bound to, and the attributes of its meshes.
namespace shadelab {

struct ImageRow {
    enum class Origin {
        Chain,     ///< A picture that a post-process comes after.
        Surfaces,  ///< A pass over the meshes draws it.
        Material,  ///< Each draw has its own.
        Frame,
    };

    std::string_view name;  ///< With its @.
    Origin origin;
    std::string_view help;
    Channel (*image)(const Frame& frame, const Material& material) = nullptr;  ///< For the last two origins.
    bool isCube = false;
};

std::span<const ImageRow> sceneImageRows();
/// Null if there is none. The row of "@post1" stands for any number.
const ImageRow* findImageSource(std::string_view name);
/// The number at the end of a source's name.
std::size_t numberOfSource(std::string_view name);

inline bool isShadowMap(std::string_view source) {
    return source.starts_with("@shadow.");
}

struct AttributeRow {
    std::string_view name;  ///< With its @.
    Meaning meaning;
    std::string_view help;
};

std::span<const AttributeRow> attributeRows();

struct ListedSource {
    std::string name;
    std::string help;
    std::string_view kind;  ///< "uniform", "sampler" or "attribute"
};

/// Of all three kinds.
std::vector<ListedSource> listSources();

}  // namespace shadelab
