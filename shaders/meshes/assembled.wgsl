// The list that meshes are assembled in: written by assemble.wgsl, and read through source.wgsl.
//
// It holds a batch of chunks. First comes a record for each primitive, and then each chunk's
// vertices and the corners of its clipped primitives. Each of these is one texel:
//
//             x               y               z               w
//   record  [ first corner  | second corner | third corner  | CLIPPED flag + number of corners ]
//   corner  [ x             | y             | depth         | colour                           ]

// Marks a record whose corners are its own, and lie in a row from its first.
const CLIPPED = 16u;
const MOST_CORNERS = 8u;
