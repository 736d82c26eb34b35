#include "cpu/shade/surface_reader.hpp"

namespace shadelab::cpu {

void SurfaceReader::begin(const Batch& batch) {
    batch_ = batch;
    draw_ = batch.run->draw;
    isPlaced_ = hasSpans_ = hasSides_ = false;
    mappedSet_ = -1;
    visibilityRead_ = nullptr;
}

const Placement& SurfaceReader::placement() {
    if (!isPlaced_) {
        kernels_.raster.place(batch_, state_.view, placement_);
        isPlaced_ = true;
    }
    return placement_;
}

void SurfaceReader::readPositions(Columns3& out) {
    kernels_.raster.unproject(batch_, state_.view, placement().depth, out);
}

void SurfaceReader::interpolate(const Varying& values, Columns3& out) {
    kernels_.raster.interpolate(batch_, placement(), values.data(), out, fourth_);
}

void SurfaceReader::reverseBackFaces(Columns3& vectors) {
    if (!batch_.run->hasBackFaces) {
        return;
    }
    for (int i = 0; !hasSides_ && i < batch_.count; ++i) {
        sides_[i] = batch_.triangle(i).isBack ? -1.0F : 1.0F;
    }
    hasSides_ = true;
    kernels_.vectors.scale(batch_.count, sides_, vectors);
}

void SurfaceReader::readVectors(const Varying& vectors, Columns3& out) {
    interpolate(vectors, out);
    reverseBackFaces(out);
}

void SurfaceReader::readUnitVectors(const Varying& vectors, Columns3& out) {
    const Technique& technique = state_.technique();
    if (technique.normalize != Normalize::Spherical && technique.normalize != Normalize::Bisect) {
        readVectors(vectors, out);
        kernels_.vectors.restoreUnit(batch_.count, technique.normalize, state_.lighting.cube, out);
        return;
    }
    if (!hasSpans_) {
        spans_.findSpans(batch_, placement());
        hasSpans_ = true;
    }
    if (technique.normalize == Normalize::Spherical) {
        spans_.turn(vectors.data(), out);
    } else {
        spans_.bisect(vectors.data(), technique.tolerance, out);
    }
    reverseBackFaces(out);
}

void SurfaceReader::readNormals(Space space, Columns3& normals, Columns3& smooth) {
    const VectorKernels& vectors = kernels_.vectors;
    const int count = batch_.count;
    const bool bumped = draw_->features.maps[kNormalMap];
    if (bumped) {
        readMap(draw_->maps[kNormalMap], draw_->material().normalMap, normals);
        vectors.unpackNormals(count, draw_->material().normalScale, normals);
    }
    if (space == Space::Tangent) {
        vectors.fill(count, {0, 0, 1}, bumped ? smooth : normals);
    } else if (!bumped) {
        readUnitVectors(draw_->normals, normals);
    } else if (state_.technique().normalize == Normalize::Exact) {
        // As MikkTSpace requires: the frame as it was interpolated, and one normalization at the end.
        readVectors(draw_->tangents, tangent_);
        readVectors(draw_->bitangents, bitangent_);
        readVectors(draw_->normals, smooth);
        vectors.leaveTangentSpace(count, {tangent_, bitangent_, smooth}, normals);
        vectors.makeUnit(count, normals);
        vectors.makeUnit(count, smooth);
    } else {
        readUnitVectors(draw_->tangents, tangent_);
        readUnitVectors(draw_->bitangents, bitangent_);
        readUnitVectors(draw_->normals, smooth);
        vectors.leaveTangentSpace(count, {tangent_, bitangent_, smooth}, normals);
    }
}

void SurfaceReader::readBaked(Columns3& out) {
    interpolate(draw_->baked[0], out);
    if (!batch_.run->hasBackFaces) {
        return;
    }
    interpolate(draw_->baked[1], scratch_);
    for (int i = 0; i < batch_.count; ++i) {
        if (batch_.triangle(i).isBack) {
            out.set(i, scratch_.at(i));
        }
    }
}

const Column& SurfaceReader::visibility(std::size_t light) {
    const Varying& four = draw_->visibility[light / 4];
    if (visibilityRead_ != &four) {
        kernels_.raster.interpolate(batch_, placement(), four.data(), visibility_, fourthVisibility_);
        visibilityRead_ = &four;
    }
    return *std::array{&visibility_.x, &visibility_.y, &visibility_.z, &fourthVisibility_}[light % 4];
}

const TexturePoints& SurfaceReader::texturePoints(int set) {
    if (mappedSet_ != set) {
        kernels_.raster.mapTexture(batch_, batch_.tile->uvs[set].data(), texturePoints_);
        mappedSet_ = set;
    }
    return texturePoints_;
}

void SurfaceReader::readMap(const TextureCache::Handle& texture, const TextureMap& map, Columns3& out) {
    kernels_.vectors.sample(batch_.count, texture->value, map, texturePoints(draw_->uvSetOf(map)), out);
}

bool SurfaceReader::readTint(bool withVertexColors, Columns3& out) {
    const bool textured = draw_->features.maps[kColorMap];
    const bool colored = withVertexColors && draw_->features.vertexColors;
    if (textured) {
        readMap(draw_->maps[kColorMap], draw_->material().texture, out);
    }
    if (colored) {
        interpolate(draw_->mesh->colors, textured ? scratch_ : out);
    }
    if (textured && colored) {
        kernels_.vectors.multiply(batch_.count, scratch_, out);
    }
    return textured || colored;
}

const Column& SurfaceReader::alpha() {
    Column& product = scratch_.x;
    kernels_.vectors.fill(batch_.count, glm::vec3(draw_->material().alpha), scratch_);
    if (draw_->features.maps[kColorMap]) {
        readMap(draw_->alphaMap, draw_->material().texture, tangent_);
        kernels_.vectors.multiply(batch_.count, product, tangent_.x, product);
    }
    if (draw_->features.vertexColors) {
        interpolate(draw_->mesh->colors, tangent_);
        kernels_.vectors.multiply(batch_.count, product, fourth_, product);
    }
    return product;
}

}  // namespace shadelab::cpu
