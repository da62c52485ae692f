//! Exact cameras, their files, and the arrays that go with them.

use rastrum::glam::{DMat3, DMat4, DQuat, DVec2, DVec3};
use rastrum::{
    Array, Backend, Camera, DepthOf, Input, Mesh, OpenOptions, Region, Renderer, Scene, Shape,
    Surfaces, Transform,
};

use crate::random::Random;
use crate::ray_caster::{SIZE, centers, corners, nearest};
use crate::sandbox::{Sandbox, assert_holds};

fn rows(matrix: DMat3) -> [[f64; 3]; 3] {
    matrix.transpose().to_cols_array_2d()
}

fn survey(scene: &Scene) -> Surfaces {
    Renderer::new(Backend::Cpu).unwrap().surfaces(scene, Region::whole(scene.size)).unwrap()
}

fn vector(array: &Array<f32>, pixel: usize) -> DVec3 {
    DVec3::from([0, 1, 2].map(|channel| f64::from(array.values[3 * pixel + channel])))
}

fn read(text: &str) -> rastrum::Result<rastrum::Loaded<Vec<Camera>>> {
    Camera::open_list(Input::bytes(text.as_bytes(), "c.json"), &OpenOptions::default())
}

#[test]
fn arrays_match_rays_for_random_cameras() {
    let (torus, mut checked) = (Mesh::torus(2.0, 0.8, 8).unwrap(), 0);
    let mirrored =
        Transform::scale_3d([-0.7, 1.0, 1.3]).then(Transform::translate_3d([1.0, 0.0, 1.0]));
    let triangles = [corners(&torus, Transform::IDENTITY), corners(&torus, mirrored)].concat();
    for seed in 0..24 {
        let mut random = Random(seed);
        let mut next = |low, high| random.between(low, high);
        let is_parallel = seed % 4 == 3;
        let scale = if is_parallel { 0.2 } else { 1.0 };
        let k = [
            [next(25.0, 60.0) * scale, next(-9.0, 9.0) * scale, next(10.0, 40.0)],
            [0.0, next(25.0, 60.0) * scale, next(5.0, 30.0)],
            [0.0, 0.0, 1.0],
        ];
        let turn =
            DMat3::from_quat(DQuat::from_array([(); 4].map(|()| next(-1.0, 1.0))).normalize());
        let shift = DVec3::new(next(-1.0, 1.0), next(-1.0, 1.0), next(5.0, 9.0));
        let mut scene = Scene::new(SIZE[0], SIZE[1]);
        scene.camera = Camera::opencv(k, rows(turn), shift.into());
        scene.camera.orthographic = is_parallel;
        scene.add(Shape::mesh(torus.clone())).add(Shape::mesh(torus.clone()).transform(mirrored));
        let found = survey(&scene);
        let (normals, weights, parts) = (found.normals(), found.weights(), found.part_ids());
        let ray = |point: DVec2| {
            let own =
                DMat3::from_cols_array_2d(&k).transpose().inverse() * (point - 0.5).extend(1.0);
            let (from, along) =
                if is_parallel { (own.with_z(0.0), DVec3::Z) } else { (DVec3::ZERO, own) };
            (turn.transpose() * (from - shift), turn.transpose() * along)
        };
        for (pixel, center) in centers().enumerate() {
            let hits = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]]
                .map(|side| nearest(&triangles, ray(center + DVec2::from(side) / 400.0)));
            let (id, ids) = (found.ids.values[pixel], hits.map(|hit| hit.map_or(-1, |hit| hit.id)));
            assert!(ids.contains(&id), "{seed}: {id} for {ids:?} at {center}");
            assert_eq!(parts.values[pixel], id.div_euclid(torus.triangles().len() as i32));
            if id < 0 {
                assert_eq!([vector(&normals, pixel), vector(&weights, pixel)], [DVec3::ZERO; 2]);
            } else if ids == [id; 4] {
                let (depth, depths) =
                    (f64::from(found.depth.values[pixel]), hits.map(|hit| hit.unwrap().depth));
                assert!(
                    depths.iter().any(|it| depth >= it * 0.999_99)
                        && depths.iter().any(|it| depth <= it * 1.000_01)
                );
                let ([a, b, c], hit) =
                    (triangles[id as usize], nearest(&triangles, ray(center)).unwrap());
                let normal = (b - a).cross(c - a).normalize();
                let normal = normal * -normal.dot(ray(center).1).signum();
                assert!(vector(&normals, pixel).abs_diff_eq(normal, 1e-6), "{seed} at {center}");
                assert!(
                    vector(&weights, pixel).abs_diff_eq(hit.weights, 1e-6),
                    "{seed} at {center}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 8000, "{checked}");
}

#[test]
fn opengl_matrices_put_points_where_a_viewport_does() {
    let view = (DMat4::from_translation(DVec3::new(1.0, -6.0, 2.0)) * DMat4::from_rotation_x(1.3))
        .inverse();
    let by_rows = |rows: [[f64; 4]; 4]| DMat4::from_cols_array_2d(&rows).transpose();
    let frustum = [
        [1.5, 0.1, 0.25, 0.0],
        [0.0, 2.0, -0.5, 0.0],
        [0.0, 0.0, -3.0, -4.0],
        [0.0, 0.0, -1.0, 0.0],
    ];
    let ortho = [
        [0.3, 0.1, 0.0, 0.25],
        [0.0, 0.4, 0.0, -0.5],
        [0.0, 0.0, -0.1, -0.9],
        [0.0, 0.0, 0.0, 1.0],
    ];
    for (projection, near) in [(by_rows(frustum), 1.0), (by_rows(ortho), -1.0)] {
        let mut scene = Scene::new(64, 48);
        scene.camera = Camera::opengl(projection, view, [32, 24]).unwrap();
        assert!((scene.camera.near.unwrap() - near).abs() < 1e-12);
        scene.add(Shape::mesh(Mesh::sphere(1.0, 8).unwrap()));
        let matrix = Renderer::new(Backend::Cpu).unwrap().prepare(&scene).unwrap().matrix();
        for point in DVec3::AXES {
            let device = (projection * view).project_point3(point);
            let expected = DVec2::new(1.0 + device.x, 1.0 - device.y) * DVec2::new(32.0, 24.0);
            assert!(matrix.project_point3(point).truncate().abs_diff_eq(expected, 1e-9));
        }
        assert!(Camera::opengl(projection.transpose(), view, [32, 24]).is_err());
        assert!(Camera::opengl(projection, view.transpose(), [32, 24]).is_err());
    }
}

#[test]
fn a_nerf_file_is_read_by_its_own_conventions() {
    // From −y, with z up, and with a scale of 2 left in.
    let frame = r#""transform_matrix": [[2, 0, 0, 0], [0, 0, -2, -4], [0, 2, 0, 1], [0, 0, 0, 1]], "file_path": "a""#;
    let right_angle = std::f64::consts::FRAC_PI_2;
    let text = format!(
        r#"{{ "camera_angle_x": {right_angle}, "frames": [{{ {frame} }},
        {{ {frame}, "w": 64.0, "h": 48, "fl_x": 50, "fl_y": 60, "cx": 30, "cy": 20, "k1": 0.1 }}] }}"#
    );
    let loaded = read(&text).unwrap();
    assert_eq!(loaded.warnings, ["c.json: the lens's distortion is not drawn"]);
    let [first, second] = [0, 1].map(|index| loaded.value[index].calibration.unwrap());
    assert_eq!((first.size, second.size), (Some([800, 800]), Some([64, 48])));
    let rounded = first.intrinsics.map(|row| row.map(|it| (it * 1e9).round() / 1e9));
    assert_eq!(rounded, [[400.0, 0.0, 399.5], [0.0, 400.0, 399.5], [0.0, 0.0, 1.0]]);
    assert_eq!(second.intrinsics, [[50.0, 0.0, 29.5], [0.0, 60.0, 19.5], [0.0, 0.0, 1.0]]);
    assert_eq!(first.rotation, [[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]]);
    assert_eq!(first.translation, [0.0, 1.0, 4.0]);
}

#[test]
fn a_bad_list_names_its_place() {
    let good = r#""K": [[9, 0, 4], [0, 9, 4], [0, 0, 1]], "R": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "t": [0, 0, 5]"#;
    let second = |keys: String| format!("[{{ {good} }},\n{{ {keys} }}]");
    for (text, words) in [
        (
            second(good.replace("[0, 0, 1]], \"R", "[4, 4, 1]], \"R")),
            "line 2, column 8: `K` must be [[fx, skew",
        ),
        (second(good.replace("[1, 0, 0]", "[2, 0, 0]")), "`R` is not a rotation"),
        (second(good.replace("[1, 0, 0]", "[-1, 0, 0]")), "`R` is a reflection"),
        (second(good.replace("\"t\"", "\"T\"")), "unknown key `T`"),
        (second(format!("{good}, \"near\": 0")), "`near`: expected a number above 0"),
        ("[]".into(), "line 1, column 1: there is no camera"),
        (
            r#"{ "frames": [{ "transform_matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]] }] }"#
                .into(),
            "no `fl_x`",
        ),
    ] {
        assert_holds(&read(&text).unwrap_err().to_string(), &["c.json: line", words]);
    }
}

#[test]
fn saved_cameras_give_the_same_pictures() {
    for (style, camera) in [
        ("--aa 1", "--view iso"),
        ("--mode edges", "--view front --orthographic --zoom 1.7 --pan 5.3,-9"),
        ("--look studio --shadow --grid --axes", "--up=-y --fov 70 --fit bulk"),
        ("--mode hidden-line", "--eye 0.2,0.1,1.3 --target 2,0.3,1.5 --fov 100"),
        ("--look studio", "--azimuth 10 --near 14"),
    ] {
        let sandbox = Sandbox::with(&[]);
        sandbox.run(&format!("render {style} {camera} --size 61x40 --turntable 2 --save-cameras c.json -o a/a.png"), 0);
        sandbox
            .run(&format!("render {style} --cameras c.json --save-cameras d.json -o b/a.png"), 0);
        assert_eq!(sandbox.names("b"), ["a-0000.png", "a-0001.png"]);
        for name in sandbox.names("b") {
            assert_eq!(
                sandbox.image(&format!("a/{name}")),
                sandbox.image(&format!("b/{name}")),
                "{camera}"
            );
        }
        assert_eq!(sandbox.read("c.json"), sandbox.read("d.json"), "{camera}");
    }
}

#[test]
fn arrays_need_no_picture_and_cameras_may_differ_in_size() {
    let camera = |size| {
        format!(
            r#"{{ "K": [[9, 0, 4], [0, 9, 4], [0, 0, 1]], "R": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "t": [0, 0, 9], "size": {size} }}"#
        )
    };
    let list = format!("[{}, {}]", camera("[8, 8]"), camera("[9, 7]"));
    let sandbox = Sandbox::with(&[("c.json", list.as_bytes())]);
    let size = |name: &str| Array::open(sandbox.0.path().join(name)).unwrap().size;
    sandbox.run("render --cameras c.json --part-ids p/{frame}.npy", 0);
    assert_eq!([size("p/0000.npy"), size("p/0001.npy")], [[8, 8], [9, 7]]);
    sandbox.run("render --cameras c.json --size 16 --frames 1 --depth d.npy -o a.png", 0);
    assert_eq!((size("d-0001.npy"), sandbox.image("a-0001.png").size()), ([16, 16], [16, 16]));
    assert_holds(
        &sandbox.run("render --cameras c.json --save-cameras c.json", 2),
        &["will not be overwritten"],
    );
    assert_holds(
        &sandbox.run("render --cameras c.json --view top -o a.png", 2),
        &["cannot be used with"],
    );
    assert_holds(
        &sandbox.run("render --vertex-values d-0001.npy --interpolated v.npy", 2),
        &["d-0001.npy: there are values for 16 vertices"],
    );
    assert_holds(&sandbox.run("render", 2), &["required", "--output"]);
}

#[test]
fn lines_and_points_follow_the_triangles() {
    let obj = "v -9 -9 8\nv 9 -9 8\nv 0 9 8\nv -2 0 4\nv 3 0 6\nv 0 -1 2\nv 0 2 9\no wall\nf 1 2 3\no rest\nl 4 5\np 6 7\n";
    let mut scene = Scene::new(17, 17);
    scene.add(Shape::mesh(Mesh::read(obj.as_bytes(), "a.obj").unwrap().value).point_size(1.0));
    scene.camera = Camera::opencv(
        [[8.0, 0.0, 8.0], [0.0, 8.0, 8.0], [0.0, 0.0, 1.0]],
        rows(DMat3::IDENTITY),
        [0.0; 3],
    );
    // On the line, on the point before the wall, and at the one behind it.
    let pixels = [8 * 17 + 8, 4 * 17 + 8, 10 * 17 + 8];
    assert_eq!(pixels.map(|pixel| survey(&scene).ids.values[pixel]), [0; 3]);
    scene.depth_of = DepthOf::All;
    let found = survey(&scene);
    assert_eq!(
        pixels.map(|pixel| (found.ids.values[pixel], found.part_ids().values[pixel])),
        [(1, 1), (2, 1), (0, 0)]
    );
    let heights = found.interpolate(&[8.0, 8.0, 8.0, 4.0, 6.0, 2.0, 9.0], None).unwrap();
    for (pixel, depth) in pixels.into_iter().zip([4.8, 2.0, 8.0]) {
        assert!(
            (found.depth.values[pixel] - depth).abs() < 1e-4
                && (heights.values[pixel] - depth).abs() < 1e-6
        );
    }
}
