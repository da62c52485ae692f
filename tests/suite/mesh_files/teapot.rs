//! `assets/teapot.stl` is made here, from the control points of Martin Newell's teapot (1975).
//! The bottom is a later addition to his data.
//!
//! To remake it: `RASTRUM_REMAKE=1 cargo test --test suite teapot_asset`.

use rastrum::Mesh;
use rastrum::glam::{DVec3, Vec3};

type Patch = [[[f64; 3]; 4]; 4];

/// Parts that turn about z. A row is a quarter circle: its radius, its tangents' length, and z.
#[rustfmt::skip]
const TURNED: [[[f64; 3]; 4]; 6] = [
    // The rim, and the upper and lower body.
    [[1.4, 0.784, 2.4], [1.3375, 0.749, 2.53125], [1.4375, 0.805, 2.53125], [1.5, 0.84, 2.4]],
    [[1.5, 0.84, 2.4], [1.75, 0.98, 1.875], [2.0, 1.12, 1.35], [2.0, 1.12, 0.9]],
    [[2.0, 1.12, 0.9], [2.0, 1.12, 0.45], [1.5, 0.84, 0.225], [1.5, 0.84, 0.15]],
    // The knob, the lid and the bottom.
    [[0.0, 0.0, 3.15], [0.8, 0.45, 3.15], [0.0, 0.0, 2.85], [0.2, 0.112, 2.7]],
    [[0.2, 0.112, 2.7], [0.4, 0.224, 2.55], [1.3, 0.728, 2.55], [1.3, 0.728, 2.4]],
    [[1.5, 0.84, 0.15], [1.5, 0.84, 0.075], [1.425, 0.798, 0.0], [0.0, 0.0, 0.0]],
];

/// Tubes that are mirrored in y. A row is half a ring: x and z at each end, and its bulge in y.
#[rustfmt::skip]
const TUBES: [[[f64; 5]; 4]; 4] = [
    // The handle.
    [[-1.6, 2.025, -1.5, 2.25, 0.3], [-2.3, 2.025, -2.5, 2.25, 0.3],
     [-2.7, 2.025, -3.0, 2.25, 0.3], [-2.7, 1.8, -3.0, 1.8, 0.3]],
    [[-2.7, 1.8, -3.0, 1.8, 0.3], [-2.7, 1.575, -3.0, 1.35, 0.3],
     [-2.5, 1.125, -2.65, 0.9375, 0.3], [-2.0, 0.9, -1.9, 0.6, 0.3]],
    // The spout.
    [[1.7, 1.425, 1.7, 0.6, 0.66], [2.6, 1.425, 3.1, 0.825, 0.66],
     [2.3, 2.1, 2.4, 2.025, 0.25], [2.7, 2.4, 3.3, 2.4, 0.25]],
    [[2.7, 2.4, 3.3, 2.4, 0.25], [2.8, 2.475, 3.525, 2.49375, 0.25],
     [2.9, 2.475, 3.45, 2.5125, 0.15], [2.8, 2.4, 3.2, 2.4, 0.15]],
];

fn patches() -> Vec<Patch> {
    let mut patches = Vec::new();
    for rows in TURNED {
        let mut patch = rows.map(|[r, k, z]| [[r, 0.0, z], [r, -k, z], [k, -r, z], [0.0, -r, z]]);
        for _ in 0..4 {
            patches.push(patch);
            patch = patch.map(|row| row.map(|[x, y, z]| [y, -x, z]));
        }
    }
    for rows in TUBES {
        let half = |[x0, z0, x1, z1, y]: [f64; 5]| {
            [[x0, 0.0, z0], [x0, -y, z0], [x1, -y, z1], [x1, 0.0, z1]]
        };
        patches.push(rows.map(half));
        patches.push(rows.map(|[x0, z0, x1, z1, y]| half([x1, z1, x0, z0, -y])));
    }
    patches
}

fn binary_stl(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = format!("{:80}", "The Utah teapot, from Martin Newell's patches").into_bytes();
    bytes.extend((mesh.triangles().len() as u32).to_le_bytes());
    let positions: Vec<Vec3> = mesh.positions().map(|at| DVec3::from(at).as_vec3()).collect();
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        let numbers = [(b - a).cross(c - a).normalize(), a, b, c].map(|at| (at + 0.0).to_array());
        bytes.extend(numbers.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

#[test]
fn teapot_asset_is_what_the_tessellator_makes() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/teapot.stl");
    let made = binary_stl(&Mesh::from_patches(&patches(), 10).unwrap());
    if std::env::var_os("RASTRUM_REMAKE").is_some() {
        std::fs::write(path, &made).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == made);
}

#[test]
fn the_teapot_has_its_classic_counts_and_size() {
    let teapot = Mesh::open("builtin:teapot").unwrap().value;
    assert_eq!((teapot.triangles().len(), teapot.positions().len()), (6320, 3241));
    let [low, high] = teapot.bounds().unwrap();
    assert_eq!(low, [-3.0, -2.0, 0.0]);
    assert!(DVec3::from(high).distance(DVec3::new(3.434, 2.0, 3.15)) < 1e-6);
    // Rounding to 32 bits welded nothing that the tessellator had left apart.
    assert_eq!(Mesh::from_patches(&patches(), 10).unwrap().positions().len(), 3241);
}
