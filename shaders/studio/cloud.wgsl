// Shading a cloud: each point's colour, darkened by what stands before it.

#import common/color
#import common/grid
#import common/shading
#import meshes/source
#import studio/maps

struct ShadeParams {
    // The ids of the batch that is assembled.
    first_id: u32,
    count: u32,
    padding: vec2<u32>,
    eye_dome: MapParams,
}

var<private> shading: ShadeParams;

fn solid_color(id: u32) -> u32 {
    return 0u;
}

fn shade(id: u32, sample: vec2<i32>) -> Shade {
    let corner = vec4<u32>(fetch(id - shading.first_id).a);
    let light = 256u - darkness_at_pixel(shading.eye_dome, pixel_center(sample), corner.z);
    return Shade(pack_color(vec4((unpack_color(corner.w).rgb * light + 128u) >> vec3(8u), 255u)), true);
}
