// The list that meshes are assembled in: written by assemble.wgsl, and read through source.wgsl.
//
// It holds a batch of chunks. First comes a record for each primitive, and then each chunk's
// vertices and the corners of its clipped primitives. Each of these is one texel:
//
//             x               y               z               w
//   record  [ first corner  | second corner | third corner  | material, CLIPPED flag, number of corners ]
//   corner  [ x             | y             | depth         | colour                                    ]
//
// A vertex that has a material is followed by more texels, of which the last two kinds are optional:
//
//   HOMOGENEOUS  [ x           | y             | z             | w            ]
//   SURFACE      [ normal x, y | z, exponent   | red, green    | blue, alpha  ]
//   TANGENT      [ x           | y             | z             | handedness   ]
//   UVS          [ u           | v             | next slot's u | and its v    ] ...

// Marks a record whose corners are its own, and lie in a row from its first.
const CLIPPED = 16u;
// After room for these comes the record that it would have had unclipped.
const MOST_CORNERS = 8u;
const MATERIAL_SHIFT = 8u;

const HOMOGENEOUS = 1u;
const SURFACE = 2u;
const TANGENT = 3u;
const UVS = 4u;

// Two words as four numbers of 16 bits, the low ones first.
fn signed_halves(words: vec2<u32>) -> vec4<i32> {
    return vec4<i32>(words.xxyy << vec4(16u, 0u, 16u, 0u)) >> vec4(16u);
}
