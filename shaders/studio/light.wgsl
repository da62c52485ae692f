// Lighting a surface by the environment, and the tone curve.
//
// Unit vectors and cosines are in 16,384ths, colours in 65,536ths, and other shares in 4096ths.

#import common/int64
#import studio/material

// As src/plan/meshes/studio/environment.rs describes them.
struct Lights {
    lamps: array<vec4<i32>, 5>,
    strengths: array<vec4<i32>, 2>,
    eye: vec4<i32>,
    cue: vec4<u32>,
}

// A material at one pixel.
struct Surface {
    color: vec3<u32>,
    normal: vec3<i32>,
    // These two are in 255ths.
    metallic: u32,
    roughness: u32,
    // The share of the light that nothing blocks, in 65,536ths.
    openness: u32,
    emissive: vec3<u32>,
}

const UNIT = 1 << 14u;
// What paint and plastic reflect, head on: 4%.
const REFLECTANCE = 164u;
// No real surface is blacker, and one that was would show no shape.
const DARKEST = 2000u;

// Zero stays zero.
fn normalized(vector: vec3<i32>) -> vec3<i32> {
    let sizes = vec3<u32>(abs(vector));
    let cut = (vector << vec3(30u - firstLeadingBit(sizes.x | sizes.y | sizes.z | 1u))) >> vec3(17u);
    let inverse = divide_small(1u << 30u, max(square_root_small(u32(dot(cut, cut))), 1u << 13u));
    return (cut * i32(inverse)) >> vec3(16u);
}

// What one lamp gives a matte surface, and what of it is seen along `mirrored`.
fn from_lamp(lamp: vec4<i32>, strength: i32, lobe: vec4<i32>, normal: vec3<i32>, mirrored: vec3<i32>) -> vec2<i32> {
    let diffuse = (max((dot(lamp.xyz, normal) >> 14u) + lamp.w, 0) * strength) >> 14u;
    let step = (clamp((dot(lamp.xyz, mirrored) >> 14u) - lobe.x, 0, lobe.y) * lobe.z) >> 16u;
    return vec2(diffuse, (((((step * step) >> 12u) * (3 * 4096 - 2 * step)) >> 12u) * lobe.w) >> 10u);
}

// The light that leaves a surface toward the eye, which may be far above white.
fn lit(surface: Surface, lights: Lights, point: vec2<i32>, depth: u32) -> vec3<u32> {
    let normal = surface.normal;
    let place = point >> vec2(u32(lights.eye.w));
    let eye = normalized(vec3(lights.eye.x - place.x, place.y - lights.eye.y, lights.eye.z));
    let facing = clamp(dot(normal, eye) >> 14u, 0, UNIT);
    let mirrored = ((facing * normal) >> vec3(13u)) - eye;

    let rough = surface.roughness;
    let strengths = lights.strengths;
    let sums = vec2<u32>(
        vec2(strengths[1].y)
            + from_lamp(lights.lamps[0], strengths[0].x, lobe_of(rough, 0u), normal, mirrored)
            + from_lamp(lights.lamps[1], strengths[0].y, lobe_of(rough, 1u), normal, mirrored)
            + from_lamp(lights.lamps[2], strengths[0].z, lobe_of(rough, 2u), normal, mirrored)
            + from_lamp(lights.lamps[3], strengths[0].w, lobe_of(rough, 3u), normal, mirrored)
            + from_lamp(lights.lamps[4], strengths[1].x, lobe_of(rough, 4u), normal, mirrored)
    );

    // Schlick's Fresnel term, which a rough surface has less of.
    let grazing = u32(UNIT - facing) >> 2u;
    let square = (grazing * grazing) >> 12u;
    let fresnel = (((square * square) >> 12u) * grazing) >> 12u;
    let gloss = (255u - rough) * (255u - rough);
    let coat = REFLECTANCE + (((max(gloss >> 4u, REFLECTANCE) - REFLECTANCE) * fresnel) >> 12u);
    let matte = (sums.x * (4096u - coat)) >> 12u;
    let sheen = (sums.y * coat) >> 8u;

    let cue = lights.cue.z + multiply(min(max(depth, lights.cue.x) - lights.cue.x, lights.cue.y), lights.cue.w).y;
    let exposure = (cue * surface.openness) >> 16u;
    let metal = surface.metallic + (surface.metallic >> 7u);
    let color = surface.color + DARKEST - min(greatest(surface.color), DARKEST);
    let painted = ((color * matte) >> vec3(12u)) + sheen;
    let bare = ((color + (((max(vec3(gloss), color) - color) * fresnel) >> vec3(12u))) * sums.y) >> vec3(12u);
    return ((((painted * (256u - metal) + bare * metal) >> vec3(8u)) * exposure) >> vec3(10u)) + surface.emissive;
}

fn greatest(color: vec3<u32>) -> u32 {
    return max(max(color.r, color.g), color.b);
}

const KNEE = 49807u;
const HEADROOM = 65536u - KNEE;

// Khronos's PBR Neutral curve. It takes off the sheen that every surface has, so that a base colour
// shows as itself, and bends only what is brighter than 0.76 toward white.
fn toned(given: vec3<u32>) -> vec3<u32> {
    let least = min(min(given.r, given.g), min(given.b, 5243u));
    let light = given - (least - ((25u * least * least) >> 18u));
    let peak = max(greatest(light), KNEE);
    let bent = 65536u - divide_small(HEADROOM * HEADROOM, peak + HEADROOM - KNEE);
    let scale = divide_small(bent << 14u, peak);
    let kept = divide_small(1u << 30u, 65536u + (((max(peak, bent) - bent) * 77u) >> 9u));
    // At the knee these three leave the light as it is.
    return (((light * scale) >> vec3(14u)) * kept + bent * (16384u - kept)) >> vec3(14u);
}
