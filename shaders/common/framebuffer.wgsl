// The texture that pixels end in. Storage textures cannot be sRGB, so it only holds sRGB bytes.

@group(3) @binding(0) var framebuffer: texture_storage_2d<rgba8unorm, write>;
