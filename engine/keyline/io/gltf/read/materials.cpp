#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/read/parts.hpp>
#include <keyline/io/gltf/uri.hpp>
#include <keyline/io/images.hpp>

namespace keyline {
namespace {

constexpr auto gltf_alpha_modes = word_list("OPAQUE", "MASK", "BLEND");

// A sampler's settings go by OpenGL's numbers.
constexpr std::size_t gl_nearest = 9728;
constexpr std::size_t gl_linear = 9729;
constexpr std::size_t gl_nearest_mipmap_nearest = 9984;
constexpr std::size_t gl_linear_mipmap_nearest = 9985;
constexpr std::size_t gl_nearest_mipmap_linear = 9986;
constexpr std::size_t gl_clamp_to_edge = 33071;
constexpr std::size_t gl_mirrored_repeat = 33648;

Wrap read_gltf_wrap(Json value) {
    const std::size_t code = value.whole(0);
    if (code == gl_clamp_to_edge) {
        return Wrap::clamp;
    }
    return code == gl_mirrored_repeat ? Wrap::mirror : Wrap::repeat;
}

Texture with_gltf_sampler(Texture texture, Json sampler) {
    texture.wrap_u = read_gltf_wrap(sampler["wrapS"]);
    texture.wrap_v = read_gltf_wrap(sampler["wrapT"]);
    if (sampler["magFilter"].whole(0) == gl_nearest) {
        texture.magnify = Filter::nearest;
    }
    const std::size_t minify = sampler["minFilter"].whole(0);
    if (minify == gl_nearest || minify == gl_nearest_mipmap_nearest ||
        minify == gl_nearest_mipmap_linear) {
        texture.minify = Filter::nearest;
    }
    if (minify == gl_nearest || minify == gl_linear) {
        texture.mipmaps = Mipmaps::none;
    } else if (minify == gl_nearest_mipmap_nearest || minify == gl_linear_mipmap_nearest) {
        texture.mipmaps = Mipmaps::nearest;
    }
    return texture;
}

/// Scales, rotates and then offsets. V runs down the image, which mirrors the rotation's matrix.
Mat3 read_uv_transform(GltfReader& reader, Json transform) {
    const Vec2 scale = reader.vector(transform["scale"], Vec2(1));
    const double radians = reader.number(transform["rotation"], 0);
    const double c = std::cos(radians);
    const double s = std::sin(radians);
    return {Vec3(c, -s, 0) * scale.x, Vec3(s, c, 0) * scale.y,
            Vec3(reader.vector(transform["offset"], Vec2(0)), 1)};
}

/// Unset if there is no picture that Keyline can draw.
Shared<Texture> read_texture_info(GltfReader& reader, const Scene& scene, Json info) {
    const Json textures = reader.root()["textures"];
    const Json json = textures[info.at("index").index(textures.size(), "textures")];
    Texture texture;
    for (const Json source : {json["source"], json["extensions"][extension::webp]["source"]}) {
        const ImageId image = source ? source.index(scene.images.size(), "images") : no_id;
        if (image != no_id && !scene.images[image].encoded.empty()) {
            texture.image = image;
        }
    }
    if (texture.image == no_id) {
        return {};
    }
    if (const Json index = json["sampler"]) {
        const Json samplers = reader.root()["samplers"];
        texture = reader.or_default(texture, [&] {
            return with_gltf_sampler(texture, samplers[index.index(samplers.size(), "samplers")]);
        });
    }
    const Json transform = info["extensions"][extension::texture_transform];
    texture.uv_transform = read_uv_transform(reader, transform);
    const std::size_t uv_set = transform["texCoord"].whole(info["texCoord"].whole(0));
    if (uv_set > 1) {
        reader.warn(info, "only the first two sets of texture coordinates are drawn");
    }
    texture.uv_set = uv_set == 1 ? 1 : 0;
    return texture;
}

Material read_gltf_material(GltfReader& reader, const Scene& scene, Json json) {
    const auto map = [&](Json info) -> Shared<Texture> {
        try {
            return info ? read_texture_info(reader, scene, info) : Shared<Texture>();
        } catch (const Error& error) {
            reader.forgive(error, "the material is drawn without this texture");
            return {};
        }
    };
    const Json extensions = json["extensions"];
    const Json pbr = json["pbrMetallicRoughness"];
    Material material{
        .name = reader.name(json),
        .color = reader.vector(pbr["baseColorFactor"], Vec4(1)),
        .metallic = reader.number(pbr["metallicFactor"], 1),
        .roughness = reader.number(pbr["roughnessFactor"], 1),
        .emissive = reader.vector(json["emissiveFactor"], Vec3(0)),
        .emissive_strength =
            reader.number(extensions[extension::emissive_strength]["emissiveStrength"], 1),
        .unlit = static_cast<bool>(extensions[extension::unlit]),
        .double_sided = reader.flag(json["doubleSided"]),
        .alpha_cutoff = reader.number(json["alphaCutoff"], 0.5),
        .normal_scale = reader.number(json["normalTexture"]["scale"], 1),
        .occlusion_strength = reader.number(json["occlusionTexture"]["strength"], 1),
        .color_map = map(pbr["baseColorTexture"]),
        .metallic_roughness_map = map(pbr["metallicRoughnessTexture"]),
        .normal_map = map(json["normalTexture"]),
        .occlusion_map = map(json["occlusionTexture"]),
        .emissive_map = map(json["emissiveTexture"]),
    };
    if (const Json mode = json["alphaMode"]) {
        material.alpha_mode =
            reader.or_default(AlphaMode::opaque, [&] { return mode.word(gltf_alpha_modes); });
    }
    // Older files often have only this, and would otherwise be white metal.
    if (const Json glossy = extensions[extension::specular_glossiness]; glossy && !pbr) {
        material.color = reader.vector(glossy["diffuseFactor"], Vec4(1));
        material.color_map = map(glossy["diffuseTexture"]);
        material.metallic = 0;
        material.roughness = glossy["specularGlossinessTexture"]
                                 ? Material().roughness
                                 : 1 - reader.number(glossy["glossinessFactor"], 1);
    }
    return material;
}

/// Whether an extension that Keyline does not draw is the reason for the image's format.
bool is_gpu_image(Json image, std::string_view type) {
    const Json stated = image["mimeType"];
    return type == "image/ktx2" || (stated.is_string() && (stated.string() == "image/avif" ||
                                                           stated.string() == "image/vnd-ms.dds"));
}

}  // namespace

void read_gltf_images(GltfReader& reader, Accessors& accessors, Scene& scene, GltfSource& source) {
    const Json images = reader.root()["images"];
    source.images.resize(images.size());
    for (std::size_t i = 0; i < images.size(); ++i) {
        reader.tick(i, images.size());
        const Json json = images[i];
        Image image{.name = reader.name(json)};
        try {
            const Json uri = json["uri"];
            if (uri) {
                source.images[i] = reader.fetch(uri);
            }
            if (!source.images[i].file.empty()) {
                image.name = percent_decode(uri.string());
            } else if (image.name.empty()) {
                image.name = fmt::format("image {}", i);
            }
            const Bytes bytes =
                uri ? source.images[i].bytes : accessors.view(json.at("bufferView"));
            const std::string_view type = image_type(bytes.span());
            if (!is_gpu_image(json, type)) {
                if (type.empty()) {
                    json.fail(fmt::format("\"{}\" is not a PNG, JPEG or WebP picture", image.name));
                }
                image.encoded = bytes;
            }
        } catch (const Error& error) {
            reader.forgive(error, "the model is drawn without this texture");
        }
        scene.images.push_back(std::move(image));
    }
}

void read_gltf_materials(GltfReader& reader, Scene& scene) {
    for (const Json json : reader.root()["materials"]) {
        reader.allow(json, 1, sizeof(Material));
        Material material =
            reader.or_default(Material(), [&] { return read_gltf_material(reader, scene, json); });
        material.origin.index = scene.materials.size();
        scene.materials.push_back(std::move(material));
    }
}

}  // namespace keyline
