//! What must hold for any input: an error that can be shown, or something that can be drawn.

use rastrum::{
    Backend, Error, ErrorKind, Limit, Limits, Loaded, Mesh, Mode, Renderer, Result, Scene, Shape,
};

/// What the readers are told that their input is called.
pub const NAME: &str = "input";
pub const SIZE: [u32; 2] = [24, 16];

/// Low enough that a run which takes long has found work that no limit bounds.
pub fn limits() -> Limits {
    let logo = Limits::default().with(Limit::LogoSteps, 5000).with(Limit::LogoSegments, 200);
    logo.with(Limit::Triangles, 1000).with(Limit::Instances, 3)
}

fn assert_plain(text: &str) {
    assert!(!text.contains(char::is_control), "a control character in {text:?}");
}

pub fn check_error(error: &Error) {
    assert_eq!(error.kind(), ErrorKind::Input, "{error}");
    assert_plain(&error.to_string());
}

/// What a reader gave, once its error or its warnings are checked.
pub fn accepted<T>(outcome: Result<Loaded<T>>) -> Option<T> {
    match outcome {
        Ok(loaded) => {
            loaded.warnings.iter().for_each(|warning| assert_plain(warning));
            Some(loaded.value)
        }
        Err(error) => {
            check_error(&error);
            assert!(error.file().is_some(), "{error} names no file");
            None
        }
    }
}

/// Requires that the CPU back end and the reference agree on a picture, or both refuse it.
pub fn draw(scene: &Scene) {
    let pictures = [Backend::Cpu, Backend::Reference]
        .map(|backend| Renderer::new(backend).unwrap().render(scene).inspect_err(check_error).ok());
    assert!(pictures[0] == pictures[1], "the back ends differ");
}

pub fn draw_shape(shape: Shape) {
    draw(Scene::new(SIZE[0], SIZE[1]).add(shape));
}

/// Requires a sound mesh, and draws it in a mode that `choice` picks.
pub fn check_mesh(outcome: Result<Loaded<Mesh>>, choice: usize) {
    let Some(mesh) = accepted(outcome) else { return };
    let positions: Vec<_> = mesh.positions().collect();
    Mesh::new(&positions, mesh.triangles()).unwrap();
    Mesh::from_lines(&positions, mesh.lines()).unwrap();
    assert!(mesh.statistics().vertices <= positions.len());
    assert_eq!(mesh.faces().map(|face| face.len() - 2).sum::<usize>(), mesh.triangles().len());
    assert!([0, positions.len()].contains(&mesh.vertex_colors().len()));
    assert!([0, mesh.triangles().len()].contains(&mesh.triangle_colors().len()));
    draw_shape(Shape::mesh(mesh).mode(Mode::ALL[choice % Mode::ALL.len()]));
}
