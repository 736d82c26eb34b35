#include "scenefile/assets.hpp"

#include "core/path.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "io/images/texture_file.hpp"
#include "io/models/model_file.hpp"
#include "scene/patterns.hpp"
#include "scenefile/schema.hpp"

namespace shadelab {

void SceneAssets::attachModel(Node& node, const std::filesystem::path& file, UpAxis up) {
    std::shared_ptr<const Node>& original = models_[file];
    if (!original) {
        LoadedModel model = readModel(file);
        for (const std::filesystem::path& read : model.files) {
            files_.insert(absolutePath(read));
        }
        if (up == UpAxis::Z) {
            const glm::dquat upright = rotationFromDegrees({-90, 0, 0});
            model.root.rotation = upright * model.root.rotation;
            model.root.translation = upright * model.root.translation;
        }
        const auto standard = std::make_shared<Material>();
        forEachNode(model.root, [&](Node& inner) {
            for (Part& part : inner.parts) {
                part.material = part.material ? part.material : standard;
            }
        });
        original = std::make_shared<const Node>(std::move(model.root));
    }
    node.model = ModelSource{file, original};
    node.children.insert(node.children.begin(), withOwnMaterials(*original));
}

std::shared_ptr<const Image> SceneAssets::image(const TextureSource& source, Wrap wrap) {
    std::shared_ptr<const Image>& image = images_[{source.file, source.heightScale, wrap}];
    if (!image) {
        image = std::make_shared<const Image>(readMap(source, wrap));
    }
    return image;
}

Image SceneAssets::readMap(const TextureSource& source, Wrap wrap) {
    if (source.file.starts_with(kBuiltInPrefix)) {
        const std::string name = source.file.substr(kBuiltInPrefix.size());
        return source.heightScale ? normalMapFrom(patternHeights(name), *source.heightScale, wrap, wrap)
                                  : patternColors(name);
    }
    const std::string bytes = readBytes(*files_.insert(pathFromUtf8(source.file)).first);
    return source.heightScale
               ? normalMapFrom(decodeHeightMap(bytes, source.file), *source.heightScale, wrap, wrap)
               : decodeImage(bytes, source.file);
}

}  // namespace shadelab
