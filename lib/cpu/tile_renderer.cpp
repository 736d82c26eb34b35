// Deferred shading within a tile: rasterize a visibility buffer of triangle ids, shade the visible pixels at
// the technique's rate, resolve MSAA, blend what is translucent, and encode.
#include "cpu/tile_renderer.hpp"

#include <cmath>

namespace shadelab::cpu {

TileRenderer::TileRenderer(const FrameState& state)
    : state_(state),
      reader_(state),
      rasterizer_(state, reader_, list_),
      shader_(state, reader_),
      debugShader_(state, reader_),
      compositor_(state, reader_) {
    if (lightsVertices(state.technique())) {
        gouraud_ = std::make_unique<GouraudFill>(state);
    } else if (interpolatesPixels(state.technique())) {
        samples_ = std::make_unique<SampleSet>(state, shader_);
        if (state.technique().rate == Rate::Adaptive) {
            grid_ = std::make_unique<GridSampler>(state, *samples_);
        } else {
            rows_ = std::make_unique<RowSampler>(state, *samples_);
        }
    }
}

void TileRenderer::render(const Bins& bins, std::size_t index, Image& image) {
    const PlaneKernels& planes = state_.kernels().planes;
    const DebugView view = state_.settings.view;
    const bool multisampled = state_.settings.msaa > 1;
    rasterizer_.rasterize(bins, index, tile_);
    if (!tile_.runs.empty()) {
        const int mixedCount = multisampled ? planes.chooseSamples(tile_, coverage_, mixed_.data()) : 0;
        const bool needsKinds = state_.counting || view == DebugView::Samples;
        if (showsLight(view) || needsKinds) {
            lightTile();
            blendOtherTriangles(mixedCount, true);
        }
        if (needsKinds) {
            findKinds();
        }
        if (state_.counting) {
            countPixels();
        }
        if (!showsLight(view)) {
            showTile();
            blendOtherTriangles(mixedCount, false);
        }
    }
    const bool composites = state_.showsEnvironment || !tile_.blended.empty();
    if (composites) {
        const auto shade = [this](const Batch& batch) {
            return Compositor::Shaded{colorOf(batch, true), shader_.passing()};
        };
        compositor_.composite(tile_, shade, light_.plain, coverage_);
    }
    planes.encode(tile_, light_.plain, multisampled || composites ? &coverage_ : nullptr,
                  {state_.background, state_.encoding, &image.at(tile_.origin.x, tile_.origin.y),
                   static_cast<std::size_t>(image.size.width), composites});
}

template <typename Visit>
void TileRenderer::forEachBatch(const Run& run, const Visit& visit) {
    // Narrow strips keep a batch near few lights. The scanline methods need longer spans.
    const Normalize normalize = state_.technique().normalize;
    const bool usesSpans = normalize == Normalize::Spherical || normalize == Normalize::Bisect;
    const int stripWidth = !run.draw->lightsEachPixel ? kTileSide : usesSpans ? 32 : 16;
    list_.collect(state_.kernels().raster, tile_.ids[0], overlap(run.bounds, tile_.visible), run, stripWidth);
    list_.forEachBatch(tile_, visit);
}

void TileRenderer::lightTile() {
    if (gouraud_) {
        gouraud_->fill(tile_, light_);
    } else if (samples_) {
        samples_->begin(tile_);
        if (grid_) {
            grid_->sample(tile_, light_);
        } else {
            rows_->sample(tile_, light_);
        }
    }
    const RasterKernels& raster = state_.kernels().raster;
    for (const Run& run : tile_.runs) {
        if (run.draw->lightsEachPixel) {
            forEachBatch(
                run, [&](const Batch& batch) { raster.write(batch, 0, shader_.shade(batch), light_.plain); });
        } else if (run.draw->defersMaps) {
            forEachBatch(run, [&](const Batch& batch) {
                raster.read(batch, light_.plain, sums_.plain);
                raster.read(batch, light_.tinted, sums_.tinted);
                shader_.applyMaps(batch, sums_);
                raster.write(batch, 0, sums_.plain, light_.plain);
            });
        }
        if (state_.tone.changesLight()) {
            forEachBatch(run, [&](const Batch& batch) {
                raster.read(batch, light_.plain, sums_.plain);
                state_.kernels().environment.mapTones(state_.tone, batch.count, sums_.plain);
                raster.write(batch, 0, sums_.plain, light_.plain);
            });
        }
    }
}

void TileRenderer::showTile() {
    for (const Run& run : tile_.runs) {
        forEachBatch(run, [&](const Batch& batch) {
            state_.kernels().raster.write(batch, 0, debugShader_.shade(batch, kinds_), light_.plain);
        });
    }
}

void TileRenderer::findKinds() {
    kinds_.fill(SampleKind::Interpolated);
    if (samples_) {
        samples_->markKinds(kinds_);
    }
    for (const Run& run : tile_.runs) {
        if (run.draw->lightsEachPixel && run.draw->isLitBy(run.draw->liveLights.either())) {
            forEachBatch(run, [&](const Batch& batch) {
                std::for_each_n(batch.pixels, batch.count,
                                [&](std::int32_t pixel) { kinds_[pixel] = SampleKind::Regular; });
            });
        }
    }
}

void TileRenderer::countPixels() {
    const std::array byKind = {&counts_.interpolatedPixels, &counts_.regularPixels, &counts_.adaptivePixels,
                               &counts_.edgePixels};
    for (const Run& run : tile_.runs) {
        forEachBatch(run, [&](const Batch& batch) {
            counts_.coveredPixels += batch.count;
            glm::ivec2 lights(0);
            for (int i = 0; i < batch.count; ++i) {
                if (i == 0 || batch.triangle(i).lights != batch.triangle(i - 1).lights) {
                    lights = countLights(*run.draw, batch.triangle(i));
                }
                ++*byKind[static_cast<int>(kinds_[batch.pixels[i]])];
                counts_.lightsKept += lights.x;
                counts_.highlightsKept += lights.y;
            }
        });
    }
}

void TileRenderer::takeCounts(FrameCounts& total) {
    total.coveredPixels += counts_.coveredPixels;
    total.litSamples += shader_.takeLitSamples();
    total.edgePixels += counts_.edgePixels;
    total.regularPixels += counts_.regularPixels;
    total.adaptivePixels += counts_.adaptivePixels;
    total.interpolatedPixels += counts_.interpolatedPixels;
    total.lightsKept += counts_.lightsKept;
    total.highlightsKept += counts_.highlightsKept;
    counts_ = {};
}

/// Lists, once for each pixel, the triangles that it shows besides the one it has been shaded with.
void TileRenderer::listOtherTriangles(int mixedCount) {
    list_.clear();
    std::for_each_n(mixed_.begin(), mixedCount, [&](std::int32_t pixel) {
        const std::int32_t first = tile_.ids[0][pixel];
        // An adaptive rate does not pay for the inner edges of a smooth surface.
        const std::int32_t surface =
            samples_ && showsLight(state_.settings.view) ? samples_->surfaceOf(first) : 0;
        const float depth = tile_.inverseDepths[0][pixel];
        samplesIn_[pixel] = 1;
        for (int sample = 1; sample < kMaxSamples; ++sample) {
            const std::int32_t id = tile_.ids[sample][pixel];
            const bool alike =
                surface != 0 && samples_->surfaceOf(id) == surface &&
                std::abs(tile_.inverseDepths[sample][pixel] - depth) <= samples_->depthStep() * depth;
            if (id == first || alike) {
                ++samplesIn_[pixel];
            } else if (id != 0 && id != tile_.ids[sample - 1][pixel] &&
                       id != tile_.ids[std::max(sample - 2, 0)][pixel]) {
                list_.add(pixel, id);
            }
        }
    });
    list_.groupByRun(tile_);
}

const Columns3& TileRenderer::colorOf(const Batch& batch, bool lit) {
    if (!lit) {
        return debugShader_.shade(batch, kinds_);
    }
    Columns3* color = &sums_.plain;
    if (!gouraud_ || batch.run->draw->lightsEachPixel) {
        color = &shader_.shade(batch);
    } else {
        gouraud_->read(batch, sums_);
        if (batch.run->draw->defersMaps) {
            shader_.applyMaps(batch, sums_);
        }
    }
    if (state_.tone.changesLight()) {
        state_.kernels().environment.mapTones(state_.tone, batch.count, *color);
    }
    return *color;
}

/// MSAA: keeps in each pixel the mean, in linear light, over the samples that are covered.
void TileRenderer::blendOtherTriangles(int mixedCount, bool lit) {
    if (mixedCount == 0) {
        return;
    }
    listOtherTriangles(mixedCount);
    list_.forEachBatch(tile_, [&](const Batch& batch) {
        const Columns3& colors = colorOf(batch, lit);
        for (int i = 0; i < batch.count; ++i) {
            const std::int32_t pixel = batch.pixels[i];
            int samples = 0;
            for (const Plane<std::int32_t>& ids : tile_.ids) {
                samples += ids[pixel] == batch.ids[i] ? 1 : 0;
            }
            samplesIn_[pixel] += samples;
            const float share = static_cast<float>(samples) / samplesIn_[pixel];
            for (int channel = 0; channel < 3; ++channel) {
                const float before = clampLight(light_.plain[channel][pixel]);
                light_.plain[channel][pixel] = before + (clampLight(colors.at(i)[channel]) - before) * share;
            }
        }
    });
}

}  // namespace shadelab::cpu
