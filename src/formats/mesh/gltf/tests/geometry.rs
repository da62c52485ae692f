use std::f64::consts::FRAC_1_SQRT_2 as HALF_ROOT;

use super::*;
use crate::Look;

#[test]
fn the_buffer_may_be_a_chunk_a_file_or_a_data_uri() {
    let mut file = File::new(&TRIANGLE);
    let expected = file.clean();
    assert_eq!((expected.up, expected.look), (glam::DVec3::Y, Look::Studio));
    assert_near(&positions(&expected), &[0., 0., 0., 1., 0., 0., 0., 1., 0.]);
    file.others = ["my café.bin", "100%25.bin"].map(|name| (name, file.binary.clone())).into();
    let data = "data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA";
    for uri in
        [data, "my%20caf%C3%A9.bin", ".\\My Café.BIN", "file:///C:/a/my café.bin", "100%25.bin"]
    {
        let text = file.set("/buffers/0/uri", uri).json.to_string();
        let spelled = format!("\u{feff}\r\n{}", text.replace("\"count\":3", "\"count\":3.0"));
        let loaded = file.load(spelled.as_bytes()).unwrap();
        assert_eq!((loaded.format, &loaded.value), ("glTF", &expected), "{uri}");
    }
}

#[test]
fn a_file_is_known_though_its_asset_comes_last() {
    let text = format!(
        r#"{{"buffers": [], "extras": "{}", "asset": {{"version": "2.0"}}}}"#,
        "x".repeat(99_999)
    );
    let opened =
        crate::Content::open(crate::Input::bytes(text.as_bytes(), "-"), &Default::default());
    assert_eq!(opened.unwrap().format, "glTF");
}

#[test]
fn each_mode_joins_its_vertices() {
    let read = |mode: u32| {
        File::new(&[[0.0; 3]; 4]).indices(&[3, 2, 1, 0]).primitive("mode", mode).clean()
    };
    assert_eq!(read(0).points, [3, 2, 1, 0]);
    assert_eq!(read(1).lines, [[3, 2], [1, 0]]);
    assert_eq!(read(2).lines, [[3, 2], [2, 1], [1, 0], [0, 3]]);
    assert_eq!(read(3).lines, [[3, 2], [2, 1], [1, 0]]);
    assert_eq!(read(5).triangles, [[3, 2, 1], [2, 0, 1]]);
    assert_eq!(read(6).triangles, [[2, 1, 3], [1, 0, 3]]);
    assert_eq!(File::new(&[[0.0; 3]; 4]).warned(&["lacks a corner"]).triangles, [[0, 1, 2]]);
}

#[test]
fn a_primitive_keeps_only_its_share_of_a_long_list() {
    let all = Vec::from_iter((0..100).map(|x| [x as f32, 0.0, 0.0]));
    let mesh = File::new(&all).indices(&[70, 5, 30]).clean();
    assert_near(&positions(&mesh), &[5., 0., 0., 30., 0., 0., 70., 0., 0.]);
    assert_eq!(mesh.triangles, [[2, 0, 1]]);
}

#[test]
fn numbers_may_be_quantized_strided_and_sparse() {
    let mut file = File::new(&TRIANGLE);
    file.attribute("POSITION", &[[-128_i8, 0, 127, 9], [1, 2, 3, 9], [127, 127, 0, 9]]);
    file.set("/accessors/1/type", "VEC3").set("/bufferViews/1/byteStride", 4);
    assert_near(&positions(&file.clean()), &[-128., 0., 127., 1., 2., 3., 127., 127., 0.]);
    let (indices, values) = (file.view(&[1]), file.view(&[0, 127, 0]));
    let indices = json!({ "bufferView": indices, "componentType": 5121 });
    let sparse = json!({ "count": 1, "indices": indices, "values": { "bufferView": values } });
    file.set("/accessors/1/normalized", true).set("/accessors/1/sparse", sparse);
    assert_near(&positions(&file.clean()), &[-1., 0., 1., 0., 1., 0., 1., 1., 0.]);
    file.set("/accessors/1/bufferView", Value::Null);
    assert_near(&positions(&file.clean()), &[0., 0., 0., 0., 1., 0., 0., 0., 0.]);
}

#[test]
fn nodes_compose_and_name_the_parts() {
    let mut file = File::new(&TRIANGLE);
    let nodes = json!([
        { "children": [1, 2, 3], "translation": [1e7, 0, 0], "rotation": [0, 0, HALF_ROOT, HALF_ROOT], "scale": [2, 1, 1] },
        { "mesh": 0, "name": "wheel", "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0.125, 5, 1] },
        { "mesh": 0 },
        { "mesh": 0, "extensions": { "KHR_node_visibility": { "visible": false } } },
        { "mesh": 0, "name": "elsewhere" },
    ]);
    file.set("/nodes", nodes).set("/scenes", json!([{ "nodes": [4] }, { "nodes": [0] }]));
    let mesh = file.set("/scene", 1).clean();
    let x = 1e7 - 0.125;
    assert_near(&positions(&mesh)[..9], &[x, 0., 5., x, 2., 5., x - 1., 0., 5.]);
    assert!(mesh.parts().eq(["wheel", "node2"]));
    assert_eq!((mesh.parts[1].triangles.clone(), mesh.triangles[1]), (1..2, [3, 4, 5]));
    assert!(file.set("/meshes/0/name", "tyre").clean().parts().eq(["wheel", "tyre"]));
    assert!(file.set("/scenes", json!([])).clean().parts().eq(["wheel", "tyre", "elsewhere"]));
    assert!(file.set("/nodes/4/scale", json!([0, 0, 0])).clean().parts().eq(["wheel", "tyre"]));
}

#[test]
fn a_mirror_reverses_the_winding_and_the_tangents_sign() {
    let mut file = File::new(&TRIANGLE);
    file.attribute("NORMAL", &[[0.6_f32, 0.0, 0.8]; 3])
        .attribute("TANGENT", &[[0.8_f32, 0.0, -0.6, 1.0]; 3]);
    file.textured(json!({ "normalTexture": { "index": 0 } }));
    let mesh = file.set("/nodes/0/scale", json!([-3, 1, 4])).clean();
    assert_eq!(mesh.triangles, [[0, 2, 1]]);
    assert_near(&mesh.attributes.normals.values[0], &[-HALF_ROOT, 0.0, HALF_ROOT]);
    assert_near(&mesh.attributes.tangents.values[0], &[-HALF_ROOT, 0.0, -HALF_ROOT, -1.0]);
}

#[test]
fn only_a_primitive_with_no_normals_is_flat() {
    let mut file = File::new(&TRIANGLE);
    let normals = file.accessor(&[[1_f32, 0.0, 0.0], [0.0, 1.0, 0.0], [f32::NAN; 3]]);
    let smooth = json!({ "attributes": { "POSITION": 0, "NORMAL": normals } });
    let flat = json!({ "attributes": { "POSITION": 0 } });
    let found = file.set("/meshes/0/primitives", json!([flat, smooth])).clean().attributes.normals;
    let at_corners = found.corners.as_flattened().iter().map(|&it| found.values[it as usize]);
    let up = [0.0, 0.0, 1.0];
    assert_eq!(
        Vec::from_iter(at_corners),
        [up, up, up, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3]]
    );
}

#[test]
fn morphs_take_the_nodes_weights_or_else_the_meshs() {
    let mut file = File::new(&TRIANGLE);
    let lift = file.accessor(&[[0_f32, 0.0, 4.0]; 3]);
    file.primitive("targets", json!([{}, { "POSITION": lift }]))
        .set("/meshes/0/weights", json!([1, 0.5]));
    file.set("/nodes", json!([{ "mesh": 0, "children": [1] }, { "mesh": 0, "weights": [0, -1] }]));
    assert_eq!(
        Vec::from_iter(file.clean().positions().map(|it| it[2])),
        [2., 2., 2., -4., -4., -4.]
    );
}

#[test]
fn a_skin_moves_its_vertices_in_place_of_their_node() {
    let mut file = File::new(&TRIANGLE);
    file.attribute("JOINTS_0", &[[0_u8, 1, 99, 0]; 3]);
    file.attribute(
        "WEIGHTS_0",
        &[[1_f32, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.25, 0.25, 0.0, 0.0]],
    );
    let back = glam::Mat4::from_translation(glam::Vec3::NEG_X).to_cols_array();
    let binds = file.accessor(&[glam::Mat4::IDENTITY.to_cols_array(), back]);
    file.set("/skins", json!([{ "joints": [1, 2], "inverseBindMatrices": binds }]));
    let nodes = json!([
        { "mesh": 0, "skin": 0, "translation": [100, 0, 0] },
        { "translation": [0, 0, 2], "children": [2] },
        { "scale": [3, 3, 3] },
    ]);
    assert_near(
        &positions(&file.set("/nodes", nodes).clean()),
        &[0., 0., 2., 0., 0., 2., -1.5, 2., 2.],
    );
    file.attribute("WEIGHTS_0", &[[1_f32; 4]; 3])
        .refused("nodes[0]: joint 99 is used, but the skin has 2");
}

#[test]
fn instances_are_copies_within_their_node() {
    let mut file = File::new(&TRIANGLE);
    let moves = file.accessor(&[[0_f32, 0.0, 1.0], [0.0, 0.0, 2.0]]);
    let instancing =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": moves } } });
    let mesh = file
        .set("/nodes/0/extensions", instancing)
        .set("/nodes/0/scale", json!([1, 1, 10]))
        .clean();
    assert_eq!((mesh.triangles.len(), mesh.bounds()), (2, Some([[0., 0., 10.], [1., 1., 20.]])));
}
