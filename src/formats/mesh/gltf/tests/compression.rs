use draco_core::{
    DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, MeshEncoder, PointAttribute,
};
use meshoptimizer_rs::Workspace;
use meshoptimizer_rs::codec::{self, IndexEncoding, VertexEncoding};

use super::*;

/// Each triangle's coordinates from its least corner on, sorted, as encoders reorder both.
fn faces(mesh: &Mesh) -> Vec<[[i64; 3]; 3]> {
    let corner =
        |vertex: u32| mesh.positions[vertex as usize].to_array().map(|it| it.round() as i64);
    let turns = |&[a, b, c]: &[u32; 3]| [[a, b, c], [b, c, a], [c, a, b]].map(|it| it.map(corner));
    let mut faces =
        Vec::from_iter(mesh.triangles.iter().filter_map(|it| turns(it).into_iter().min()));
    faces.sort_unstable();
    faces
}

/// A bumpy sheet of 11 × 11 squares, and the file that holds it plainly.
fn sheet() -> (Vec<[f32; 3]>, Vec<u32>, File) {
    let points =
        Vec::from_iter((0..144).map(|at| [at % 12, at / 12, at * at % 5].map(|it| it as f32)));
    let squares = (0..132).filter(|at| at % 12 < 11);
    let indices =
        Vec::from_iter(squares.flat_map(|at| [0, 1, 13, 0, 13, 12].map(|step| at + step)));
    let mut file = File::new(&points);
    let accessor = file.accessor(indices.as_chunks::<1>().0);
    file.primitive("indices", accessor);
    (points, indices, file)
}

pub(super) fn draco(speed: i32) -> File {
    let (points, indices, mut file) = sheet();
    let (mut mesh, mut attribute) = (draco_core::Mesh::new(), PointAttribute::new());
    attribute.init(GeometryAttributeType::Position, 3, DataType::Float32, false, points.len());
    attribute.buffer_mut().write(0, bytemuck::cast_slice(&points));
    mesh.add_attribute(attribute);
    mesh.set_num_faces(indices.len() / 3);
    mesh.set_faces_from_flat_indices(&indices);
    let (mut encoder, mut options, mut bytes) =
        (MeshEncoder::new(), EncoderOptions::new(), EncoderBuffer::new());
    options.set_compression_level(10 - speed);
    options.set_attribute_int(0, "quantization_bits", 12);
    encoder.set_mesh(mesh);
    encoder.encode(&options, &mut bytes).unwrap();
    file.binary.clear();
    let view = file.set("/bufferViews", json!([])).view(bytes.data());
    file.set("/accessors/0/bufferView", Value::Null).set("/accessors/1/bufferView", Value::Null);
    let draco = json!({ "bufferView": view, "attributes": { "POSITION": 0 } });
    file.primitive("extensions", json!({ "KHR_draco_mesh_compression": draco }));
    file
}

pub(super) fn meshopt(extension: &str, version: u8) -> File {
    let ((points, indices, mut file), space) = (sheet(), &mut Workspace::default());
    // The exponential filter takes 24 bits of mantissa under 8 of exponent: here, halves.
    let filtered =
        Vec::from_iter(points.as_flattened().iter().map(|it| 0xff00_0000 | (it * 2.0) as u32));
    let encoding = VertexEncoding::new(version, 2).unwrap();
    let vertices =
        codec::encode_vertex_buffer(bytemuck::cast_slice(&filtered), 144, 12, encoding, space);
    let triangles = codec::encode_index_buffer(&indices, IndexEncoding::DEFAULT, space);
    let views = [
        (
            vertices.unwrap(),
            json!({ "mode": "ATTRIBUTES", "filter": "EXPONENTIAL", "count": 144, "byteStride": 12 }),
        ),
        (
            triangles.unwrap(),
            json!({ "mode": "TRIANGLES", "count": indices.len(), "byteStride": 4 }),
        ),
    ];
    file.binary.clear();
    let fallback = file.push("buffers", json!({ "byteLength": 9999 }));
    for (index, (bytes, mut packed)) in views.into_iter().enumerate() {
        let view = file.view(&bytes);
        packed
            .as_object_mut()
            .unwrap()
            .extend(file.json["bufferViews"][view].as_object().cloned().unwrap());
        file.set(&format!("/bufferViews/{index}/buffer"), fallback);
        file.set(&format!("/bufferViews/{index}/extensions"), json!({ extension: packed }));
    }
    file
}

#[test]
fn compressed_files_give_the_same_faces() {
    let expected = faces(&sheet().2.clean());
    let meshopts = [meshopt("EXT_meshopt_compression", 0), meshopt("KHR_meshopt_compression", 1)];
    for file in [0, 5, 10].map(draco).iter().chain(&meshopts) {
        assert_eq!(faces(&file.clean()), expected);
    }
}

#[test]
fn compressed_data_is_held_to_its_counts() {
    draco(5)
        .set("/accessors/0/count", 3)
        .set("/accessors/1/count", 3)
        .refused("far more than its accessors");
    let count = "/bufferViews/0/extensions/EXT_meshopt_compression/count";
    let mut file = meshopt("EXT_meshopt_compression", 0);
    file.set(count, 200_000_000).refused("bufferViews[0]: ");
    file.refused("cannot hold 200000000 elements");
    file.set(count, 4e9).refused("past the limit `vertices`");
}
