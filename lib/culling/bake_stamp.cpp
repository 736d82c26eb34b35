#include "culling/bake_stamp.hpp"

#include <array>
#include <cstring>

namespace shadelab {
namespace {

class Stamp {
public:
    /// The values may hold no padding.
    template <typename... Values>
    void add(const Values&... values) {
        (addOne(values), ...);
    }

    void addMap(const TextureMap& map) {
        add(reinterpret_cast<std::uintptr_t>(map.image.get()), map.wrapU, map.wrapV, map.usesSecondUvs,
            map.transform);
    }

    [[nodiscard]] std::uint64_t value() const { return hash_; }

private:
    template <typename Value>
    void addOne(const Value& value) {
        std::array<std::uint64_t, (sizeof(Value) + 7) / 8> words{};
        std::memcpy(words.data(), &value, sizeof(Value));
        for (const std::uint64_t word : words) {
            // Each step is invertible, so changing one word always changes the hash.
            hash_ = (hash_ ^ word) * 0x9E3779B97F4A7C15U;
            hash_ ^= hash_ >> 29;
        }
    }

    std::uint64_t hash_ = 1;
};

}  // namespace

std::uint64_t bakeStamp(const Frame& frame) {
    Stamp stamp;
    stamp.add(frame.draws.size(), frame.lights.size());
    for (const Draw& draw : frame.draws) {
        stamp.add(draw.moves);
        if (!draw.moves) {
            const Material& material = draw.material;
            stamp.add(reinterpret_cast<std::uintptr_t>(draw.mesh.get()), draw.world, material.diffuse,
                      material.ambient, material.emissive, material.specular, material.shininess,
                      material.roughness, material.metallic, material.doubleSided, material.normalScale);
            for (const MaterialMap& row : kMaterialMaps) {
                stamp.addMap(material.*row.member);
            }
        }
    }
    for (const PlacedLight& light : frame.lights) {
        stamp.add(light.moves);
        if (!light.moves) {
            stamp.add(light.type, light.position, light.direction, light.color, light.ambient,
                      light.attenuation, light.cutoffDegrees, light.exponent, light.range);
        }
    }
    return stamp.value();
}

}  // namespace shadelab
