#include "cpu/compositor.hpp"

#include <numeric>

namespace shadelab::cpu {
namespace {

glm::vec3 clampedColor(const glm::vec3& light) {
    return {clampLight(light.r), clampLight(light.g), clampLight(light.b)};
}

glm::vec3 colorAt(const ColorPlanes& planes, int pixel) {
    return {planes[0][pixel], planes[1][pixel], planes[2][pixel]};
}

void setColor(ColorPlanes& planes, int pixel, const glm::vec3& color) {
    for (int channel = 0; channel < 3; ++channel) {
        planes[channel][pixel] = color[channel];
    }
}

}  // namespace

void Compositor::composite(const Tile& tile, const Shade& shade, ColorPlanes& colors,
                           Plane<float>& coverage) {
    addBackground(tile, colors, coverage);
    if (tile.blended.empty()) {
        return;
    }
    // Each sample is blended by itself, or the edges between triangles would show.
    const auto count = static_cast<std::size_t>(state_.settings.msaa);
    const int end = tile.visible.bottom * kStride;
    samples_.resize(count * kTileSide * kStride);
    for (int pixel = 0; pixel < end; ++pixel) {
        std::fill_n(&samples_[count * pixel], count, glm::vec4(colorAt(colors, pixel), coverage[pixel]));
    }
    for (std::size_t first = 0; first < tile.blended.size();) {
        Batch batch{&tile, &tile.runs[tile.triangles[tile.blended[first].id].run], pixels_.data(),
                    ids_.data()};
        const BlendedFragment* fragments = &tile.blended[first];
        for (;
             batch.count < kBatch && first < tile.blended.size() && tile.blended[first].id < batch.run->endId;
             ++first) {
            pixels_[batch.count] = tile.blended[first].pixel;
            ids_[batch.count++] = tile.blended[first].id;
        }
        blend(batch, fragments, shade(batch));
    }
    for (int pixel = 0; pixel < end; ++pixel) {
        const glm::vec4* own = &samples_[count * pixel];
        const glm::vec4 mean = std::accumulate(own, own + count, glm::vec4(0)) / static_cast<float>(count);
        setColor(colors, pixel, mean);
        coverage[pixel] = mean.a;
    }
}

void Compositor::addBackground(const Tile& tile, ColorPlanes& colors, Plane<float>& coverage) {
    const Kernels& kernels = state_.kernels();
    const int width = tile.visible.right;
    kernels.vectors.fill(width, state_.background, background_);
    for (int y = 0; y < tile.visible.bottom; ++y) {
        if (state_.showsEnvironment) {
            for (int x = 0; x < width; ++x) {
                background_.set(x, state_.view.rayFromPixel * glm::vec3(tile.origin + glm::ivec2(x, y), 1));
            }
            kernels.environment.look(state_.lighting.environment, width, background_);
            kernels.environment.mapTones(state_.tone, width, background_);
        }
        for (int x = 0, pixel = y * kStride; x < width; ++x, ++pixel) {
            const bool isCovered = !tile.runs.empty() && tile.ids[0][pixel] != 0;
            coverage[pixel] = !isCovered ? 0 : state_.settings.msaa > 1 ? coverage[pixel] : 1;
            setColor(colors, pixel,
                     glm::mix(clampedColor(background_.at(x)), clampedColor(colorAt(colors, pixel)),
                              coverage[pixel]));
        }
    }
}

void Compositor::blend(const Batch& batch, const BlendedFragment* fragments, const Shaded& shaded) {
    const PreparedDraw& draw = *batch.run->draw;
    const int count = state_.settings.msaa;
    reader_.begin(batch);
    const Column& alpha = reader_.alpha();
    for (int i = 0; i < batch.count; ++i) {
        const float opacity = draw.features.fades                                   ? clampLight(alpha[i])
                              : alpha[i] < draw.material().alphaCutoff.value_or(-1) ? 0.0F
                                                                                    : 1.0F;
        const glm::vec4 passing(draw.features.transmits ? clampedColor(shaded.passing.at(i)) : glm::vec3(0),
                                0);
        const glm::vec4 own(clampedColor(shaded.color.at(i)), 1);
        for (int sample = 0; sample < count; ++sample) {
            if ((fragments[i].samples >> sample & 1) != 0) {
                glm::vec4& behind = samples_[fragments[i].pixel * count + sample];
                behind = glm::min(glm::mix(behind, own + behind * passing, opacity), 1.0F);
            }
        }
    }
}

}  // namespace shadelab::cpu
