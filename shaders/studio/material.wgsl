// The table of materials and the texels of all textures, as src/raster/gpu/materials.rs lays them out.

#import common/lookup

// Binding 0 is left to the framebuffer, which `resolve` imports beside this.
@group(3) @binding(1) var table: texture_2d_array<u32>;
@group(3) @binding(2) var atlas: texture_2d_array<u32>;

// 1 in linear light, and in a map's channels.
const WHITE = 65535u;

const LAMPS = 5u;
const FIRST_MATERIAL = 256u * LAMPS;
const MATERIAL_ENTRIES = 7u;

// What a surface does with light.
const LIT = 0u;
const UNLIT = 1u;
const GROUND = 2u;

// A material's maps.
const COLOR = 0u;
const METALLIC_ROUGHNESS = 1u;
const NORMAL = 2u;
const OCCLUSION = 3u;
const EMISSIVE = 4u;

const REPEAT = 0u;
const CLAMP = 1u;
const MIRROR = 2u;

// `MaterialRecord` in src/plan/meshes/studio/materials.rs gives the units.
struct Material {
    // Its first entry in the table.
    at: u32,
    color: vec4<u32>,
    emissive: vec3<u32>,
    cutoff: u32,
    metallic: u32,
    roughness: u32,
    occlusion_strength: u32,
    normal_scale: i32,
    response: u32,
    is_translucent: bool,
    // A bit for each map that it has.
    maps: u32,
}

struct Sampler {
    // The entry of its first level, and how many it has.
    first_level: u32,
    levels: u32,
    size: vec2<u32>,
    slot: u32,
    bits: u32,
    wrap: vec2<u32>,
    is_nearest: bool,
}

struct Level {
    first_texel: u32,
    size: vec2<i32>,
}

fn entry(number: u32) -> vec4<u32> {
    let place = page_place(number);
    return textureLoad(table, place.xy, place.z, 0);
}

fn atlas_word(number: u32) -> u32 {
    let place = page_place(number);
    return textureLoad(atlas, place.xy, place.z, 0).x;
}

fn halves(words: vec2<u32>) -> vec4<u32> {
    return (words.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu);
}

fn bytes(word: u32) -> vec4<u32> {
    return (vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
}

fn material_of(number: u32) -> Material {
    let at = FIRST_MATERIAL + MATERIAL_ENTRIES * number;
    let first = entry(at);
    let second = entry(at + 1u);
    let glow = halves(first.zw);
    let shares = bytes(second.x);
    let flags = bytes(second.z);
    return Material(
        at, halves(first.xy), glow.rgb, glow.a, shares.x, shares.y, shares.z, i32(second.y), flags.x, flags.y != 0u, flags.z,
    );
}

fn sampler_of(material: Material, map: u32) -> Sampler {
    let words = entry(material.at + 2u + map);
    let numbers = halves(words.yz);
    let flags = bytes(words.w);
    return Sampler(words.x, numbers.x, numbers.zw + 1u, flags.x, flags.y, flags.zw, numbers.y != 0u);
}

fn level_of_texture(sampling: Sampler, number: u32) -> Level {
    let words = entry(sampling.first_level + number);
    return Level(words.x, vec2<i32>(words.yz));
}

// How a lamp's reflection rises, as `LOBES` in src/plan/meshes/studio/environment.rs has it.
fn lobe_of(roughness: u32, lamp: u32) -> vec4<i32> {
    return vec4<i32>(entry(LAMPS * roughness + lamp));
}

// From sRGB's bytes to linear light.
fn decoded(color: vec3<u32>) -> vec3<u32> {
    return vec3(atlas_word(color.r), atlas_word(color.g), atlas_word(color.b));
}

fn encoded(light: vec3<u32>) -> vec3<u32> {
    return decoded(256u + (min(light, vec3(WHITE)) >> vec3(4u)));
}
