// Shading with materials: from the triangle that a sample shows to its colour.
//
// src/raster/rules/studio/ has the same steps, in files of the same names.

#import common/color
#import common/grid
#import common/shading
#import studio/fragment
#import studio/light
#import studio/maps
#import studio/material
#import studio/texture

// Whether any triangle has texture coordinates.
override TEXTURED: bool = false;

struct ShadeParams {
    // The ids of the batch that is assembled.
    first_id: u32,
    count: u32,
    padding: vec2<u32>,
    lights: Lights,
    occlusion: MapParams,
    shadow: MapParams,
}

var<private> shading: ShadeParams;

// What a material's maps hold at one pixel. One that it lacks is white.
struct Texels {
    color: vec4<u32>,
    metallic_roughness: vec4<u32>,
    normal: vec4<u32>,
    occlusion: vec4<u32>,
    emissive: vec4<u32>,
}

fn solid_color(id: u32) -> u32 {
    return 0u;
}

fn texels_of(material: Material, found: Fragment) -> Texels {
    var texels = Texels(vec4(WHITE), vec4(WHITE), vec4(WHITE), vec4(WHITE), vec4(WHITE));
    if TEXTURED {
        let steps = steps_of(found);
        for (var left = material.maps; left != 0u; left &= left - 1u) {
            let map = firstTrailingBit(left);
            let value = filtered(sampler_of(material, map), (map == COLOR) | (map == EMISSIVE), found, steps);
            texels.color = select(texels.color, value, map == COLOR);
            texels.metallic_roughness = select(texels.metallic_roughness, value, map == METALLIC_ROUGHNESS);
            texels.normal = select(texels.normal, value, map == NORMAL);
            texels.occlusion = select(texels.occlusion, value, map == OCCLUSION);
            texels.emissive = select(texels.emissive, value, map == EMISSIVE);
        }
    }
    return texels;
}

fn crossed(a: vec3<i32>, b: vec3<i32>) -> vec3<i32> {
    return a.yzx * b.zxy - a.zxy * b.yzx;
}

// The unit normal on the side that is seen, bent by the normal map's `value`.
fn normal_of(material: Material, found: Fragment, value: vec4<u32>) -> vec3<i32> {
    var normal = normalized(found.normal);
    if TEXTURED && (material.maps & (1u << NORMAL)) != 0u {
        let tangent = tangent_of(found);
        let across = normalized(crossed(normal, normalized(tangent.xyz)));
        let along = crossed(across, normal) >> vec3(14u);
        let bend = (vec3<i32>(value.xyz) - 0x8080) >> vec3(3u);
        let slope = clamp((bend.xy * material.normal_scale) >> vec2(8u), vec2(-0x8000), vec2(0x8000));
        normal = normalized(slope.x * along - tangent.w * slope.y * across + bend.z * normal);
    }
    return select(normal, -normal, found.is_reversed);
}

fn scaled(factor: u32, value: u32) -> u32 {
    return (factor * (value + 1u)) >> 16u;
}

// A pixel is shaded once, at its centre.
fn shade(id: u32, sample: vec2<i32>) -> Shade {
    let point = pixel_center(sample);
    let found = fragment_at(id - shading.first_id, point);
    let material = material_of(found.material);
    let texels = texels_of(material, found);
    let base = times(times(material.color, found.tint), texels.color);
    var light = base.rgb;
    if material.response == LIT {
        let darkness = select(darkness_at_pixel(shading.occlusion, point, found.depth), 0u, material.is_translucent);
        let surface = Surface(
            base.rgb,
            normal_of(material, found, texels.normal),
            scaled(material.metallic, texels.metallic_roughness.b),
            scaled(material.roughness, texels.metallic_roughness.g),
            (256u - darkness) * (256u - scaled(material.occlusion_strength, WHITE - texels.occlusion.r)),
            (material.emissive * texels.emissive.rgb) >> vec3(12u),
        );
        light = toned(lit(surface, shading.lights, point, found.depth));
    }
    var color = vec4(encoded(light), select(255u, (base.a * 255u + 0x8000u) >> 16u, material.is_translucent));
    if TEXTURED && material.response == GROUND {
        color = vec4(vec3(0u), darkness_at(shading.shadow, coordinates_of(found, 0u).uv, GROUND_DEPTH));
    }
    return Shade(pack_color(color), true);
}
