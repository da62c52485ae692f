// The `$mask` of triangles that have holes.

#import common/grid
#import meshes/source
#import studio/fragment
#import studio/material
#import studio/texture

// The mask is read at its full size, since in a mipmap thin leaves would fade below the cutoff.
fn is_hole(id: u32, sample: vec2<i32>) -> bool {
    let found = fragment_at(id - source.first_id, center(sample));
    let material = material_of(found.material);
    var color = times(material.color, found.tint);
    if (material.maps & (1u << COLOR)) != 0u {
        let sampling = sampler_of(material, COLOR);
        color = times(color, bilinear(level_of_texture(sampling, 0u), sampling, false, coordinates_of(found, sampling.slot).uv));
    }
    return color.a < material.cutoff;
}
