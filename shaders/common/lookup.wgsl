// A list in a texture, for what is fetched by number rather than in order.

// A row of the texture has 2^LOOKUP_BITS texels.
override LOOKUP_BITS: u32 = 11u;

fn texel_place(number: u32) -> vec2<u32> {
    return vec2(number & ((1u << LOOKUP_BITS) - 1u), number >> LOOKUP_BITS);
}

// The same for a list that goes on through the square layers of an array.
fn page_place(number: u32) -> vec3<u32> {
    let place = texel_place(number);
    return vec3(place.x, texel_place(place.y));
}
