#include "app/viewer/ui/pictures.hpp"

#include <utility>

#include "app/viewer/ui/imgui_host.hpp"

namespace shadelab::viewer {
namespace {

gl::Texture uploaded(const Image& image) {
    gl::Texture texture = gl::Texture::create();
    glBindTexture(GL_TEXTURE_2D, texture.name());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image.size.width, image.size.height, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, image.pixels.data());
    return texture;
}

// A picture's alpha is coverage, which must not blend.
void paintOpaque(unsigned texture, ImVec2 min, ImVec2 max, bool bottomRowFirst) {
    // A picture that is scaled down is filtered. Any other shows its pixels as they are.
    GLint width = 0;
    glBindTexture(GL_TEXTURE_2D, texture);
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    const float shownWidth = (max.x - min.x) * ImGui::GetIO().DisplayFramebufferScale.x;
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                    shownWidth + 0.5F < static_cast<float>(width) ? GL_LINEAR : GL_NEAREST);

    ImDrawList* paint = ImGui::GetWindowDrawList();
    const float top = bottomRowFirst ? 1 : 0;
    paint->AddCallback([](const ImDrawList*, const ImDrawCmd*) { glDisable(GL_BLEND); }, nullptr);
    paint->AddImage(textureId(texture), min, max, {0, top}, {1, 1 - top});
    paint->AddCallback([](const ImDrawList*, const ImDrawCmd*) { glEnable(GL_BLEND); }, nullptr);
}

}  // namespace

void PicturePainter::paint(Pane& pane, ImVec2 min, ImVec2 max) {
    if (pane.pipeline() == nullptr) {
        return;
    }
    if (const unsigned texture = glTextureOf(*pane.pipeline())) {
        paintOpaque(texture, min, max, true);
    } else {
        paint(pane.image(), min, max);
    }
}

void PicturePainter::paint(const std::shared_ptr<const Image>& image, ImVec2 min, ImVec2 max) {
    if (!image) {
        return;
    }
    Upload& upload = uploads_[image];
    if (!upload.texture) {
        upload.texture = uploaded(*image);
    }
    upload.used = true;
    paintOpaque(upload.texture.name(), min, max, false);
}

void PicturePainter::sweep() {
    for (auto upload = uploads_.begin(); upload != uploads_.end();) {
        upload = std::exchange(upload->second.used, false) ? std::next(upload) : uploads_.erase(upload);
    }
}

}  // namespace shadelab::viewer
