// Writing the list that assembled.wgsl describes.

#import common/lookup

@group(1) @binding(5) var assembling: texture_storage_2d<rgba32uint, write>;

fn write_texel(number: u32, value: vec4<u32>) {
    textureStore(assembling, texel_place(number), value);
}
