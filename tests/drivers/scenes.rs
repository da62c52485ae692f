//! Seeded random scenes.

use std::sync::Arc;

use rastrum::{
    Camera, Cap, Color, Coordinates, Edges, FillRule, Join, Mesh, Mode, Scene, Shape, Topology,
    Transform,
};

use crate::random::Random;

impl Random {
    pub fn unit(&mut self) -> f64 {
        self.between(0.0, 1.0)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.unit() * limit as f64) as usize
    }

    pub fn opaque(&mut self) -> Color {
        Color::rgb(self.below(256) as u8, self.below(256) as u8, self.below(256) as u8)
    }

    pub fn color(&mut self) -> Color {
        let any = self.below(256) as u8;
        Color { a: self.pick(&[255, 255, any]), ..self.opaque() }
    }

    /// Mostly on the canvas, often on a tie between samples, and now and then very far out.
    fn point(&mut self) -> [f64; 2] {
        let reach = match self.below(16) {
            0 => self.pick(&[1e3, 1e5, 4e6, 1e9, 1e30]),
            _ => 60.0,
        };
        let grain = self.pick(&[1.0, 2.0, 4.0, 1e6]);
        [(); 2].map(|()| (self.between(40.0 - reach, 40.0 + reach) * grain).round() / grain)
    }

    fn points(&mut self, count: usize) -> Vec<[f64; 2]> {
        (0..count).map(|_| self.point()).collect()
    }

    pub fn figure(&mut self) -> Shape {
        let radii = [(); 2].map(|()| self.between(0.0, 1.0) * self.pick(&[3.0, 20.0, 90.0]));
        let mut shape = match self.below(9) {
            0 => Shape::circle(self.point(), radii[0]),
            1 => Shape::ellipse(self.point(), radii),
            2 => Shape::rect(self.point(), self.point()),
            3 => Shape::polygon(self.points(7)).rule(self.pick(FillRule::ALL)),
            4 => Shape::bezier(self.points(4)),
            5 => Shape::text(self.point(), "g&8").font_size(radii[0] + 4.0),
            6 => {
                let colors: Vec<Color> = (0..12).map(|_| self.color()).collect();
                Shape::list(self.pick(Topology::ALL), self.points(12)).vertex_colors(colors)
            }
            _ => Shape::list(self.pick(Topology::ALL), self.points(12)),
        };
        shape = match self.below(4) {
            0 => shape.fill(self.color()),
            1 => shape.fill(self.color()).stroke(self.color()),
            _ => shape.color(self.color()),
        };
        if self.below(4) == 0 {
            let width = self.between(0.3, 9.0);
            shape = shape
                .width(width)
                .point_size(width)
                .cap(self.pick(Cap::ALL))
                .join(self.pick(Join::ALL));
        }
        let turn = Transform::rotate(self.between(0.0, 360.0)).then(Transform::scale([0.7, 1.3]));
        shape.transform(self.pick(&[
            Transform::IDENTITY,
            Transform::IDENTITY,
            turn.about([40.0; 2]),
        ]))
    }

    fn canvas(&mut self) -> Scene {
        let mut scene = Scene::new(60 + self.below(40) as u32, 50 + self.below(40) as u32);
        scene.aa = self.pick(if crate::is_full() { &[1, 1, 2, 4, 8] } else { &[1, 2] });
        scene.background = Color { a: self.pick(&[255, 255, 100, 0]), ..self.opaque() };
        scene
    }

    /// A scene of 2D shapes.
    pub fn drawing(&mut self) -> Scene {
        let mut scene = self.canvas();
        let window = Coordinates::Window { x: [0.0, 80.0], y: [0.0, 70.0] };
        scene.coordinates = self.pick(&[Coordinates::TopLeft, Coordinates::BottomLeft, window]);
        scene.shapes = (0..1 + self.below(12)).map(|_| self.figure()).collect();
        scene
    }

    /// Long lists of points, lines and circles, in one colour or in many.
    pub fn lists(&mut self) -> Scene {
        let mut scene = self.drawing();
        scene.aa = 1;
        for _ in 0..3 {
            let (kind, reach) = (self.below(3), self.pick(&[2.0, 8.0, 40.0]));
            let count = if kind == 0 { self.pick(&[300, 12_000]) } else { self.pick(&[40, 300]) };
            let mut vertices = Vec::new();
            for _ in 0..count {
                let from = [(); 2].map(|()| self.between(-20.0, 110.0));
                vertices.extend([from, from.map(|value| value + self.between(-reach, reach))]);
            }
            let circle =
                |ends: &[[f64; 2]]| [ends[0][0], ends[0][1], (ends[1][0] - ends[0][0]).abs()];
            let mut shape = match kind {
                0 => Shape::points(&vertices[..count]),
                1 => Shape::list(Topology::Lines, vertices),
                _ => Shape::circles(&Vec::from_iter(vertices.chunks(2).map(circle))),
            };
            shape = match self.below(3) {
                0 => shape.color(self.color()),
                _ => shape.colors(Vec::from_iter((0..count).map(|_| self.opaque()))),
            };
            let moved = Transform::translate([self.between(-9.0, 9.0), self.between(-9.0, 9.0)]);
            let transforms =
                [Transform::IDENTITY, moved, Transform::scale([0.5, 2.0]), Transform::rotate(9.0)];
            scene.shapes.insert(
                self.below(scene.shapes.len() + 1),
                shape.transform(self.pick(&transforms)),
            );
        }
        scene
    }

    /// A crumpled sheet in many colours, whose triangles run from slivers to a few pixels.
    pub fn dense_mesh(&mut self) -> Scene {
        let (mut scene, side) = (self.canvas(), self.pick(&[6, 16, 40]));
        let roughness = self.pick(&[0.0, 0.5, 8.0]);
        let mut position = |index: u32| {
            let [x, y] = [index % side, index / side].map(|place| f64::from(place) + self.unit());
            [x, y, roughness * self.unit()]
        };
        let positions: Vec<[f64; 3]> = (0..side * side).map(&mut position).collect();
        let cells = (0..side * (side - 1)).filter(|index| index % side + 1 < side);
        let triangles =
            cells.flat_map(|at| [[at, at + 1, at + side], [at + 1, at + side, at + side + 1]]);
        let colors: Vec<Color> = positions.iter().map(|_| self.opaque()).collect();
        let mesh = Mesh::new(&positions, Vec::from_iter(triangles)).unwrap();
        let mode = self.pick(&[Mode::Shaded, Mode::Shaded, Mode::HiddenLine]);
        scene.add(Shape::mesh(mesh.with_vertex_colors(colors).unwrap()).mode(mode));
        scene.camera.elevation = Some(self.between(2.0, 80.0));
        scene.camera.orthographic = self.below(3) == 0;
        scene.camera.zoom = self.pick(&[1.0, 3.0, 12.0]);
        scene
    }

    pub fn position(&mut self, reach: f64) -> [f64; 3] {
        [(); 3].map(|()| self.between(-reach, reach))
    }

    pub fn mesh(&mut self) -> Mesh {
        let mut positions: Vec<[f64; 3]> = (0..12).map(|_| self.position(2.0)).collect();
        let mut triangles: Vec<[u32; 3]> =
            (0..10).map(|_| [(); 3].map(|()| self.below(12) as u32)).collect();
        // The same triangle again ties in depth everywhere.
        triangles.push([triangles[0][1], triangles[0][0], triangles[0][2]]);
        let colors: Vec<Color> = (0..12).map(|_| self.opaque()).collect();
        match self.below(6) {
            0 => Mesh::torus(1.5, 0.6, 12),
            1 => Ok(Mesh::open("builtin:dodecahedron").unwrap().value),
            2 => Mesh::new(&positions, triangles).unwrap().with_face_colors(&colors[..11]),
            kind => {
                if kind == 3 {
                    let reach = self.pick(&[1e5, 1e30]);
                    positions[0] = self.position(reach);
                }
                Mesh::new(&positions, triangles).unwrap().with_vertex_colors(colors)
            }
        }
        .unwrap()
    }

    /// A scene of meshes, seen from outside or from among them, with an overlay now and then.
    pub fn space(&mut self) -> Scene {
        let mut scene = self.canvas();
        for _ in 0..1 + self.below(3) {
            let turn = Transform::rotate_3d(self.between(0.0, 360.0), self.position(1.0));
            let shape = Shape::mesh(Arc::new(self.mesh()))
                .mode(self.pick(Mode::ALL))
                .edges(self.pick(Edges::ALL));
            let stretch = Transform::scale_3d([1.0, self.pick(&[1.0, -0.4]), 1.0]);
            scene.add(shape.width(self.pick(&[1.0, 1.0, 0.4, 3.5])).transform(stretch.then(turn)));
        }
        if self.below(3) > 0 {
            let reach = self.pick(&[1.0, 6.0]);
            scene.camera = Camera::look_at(self.position(reach), self.position(0.5));
            scene.camera.fov = self.between(20.0, 140.0);
        }
        scene.camera.orthographic = self.below(4) == 0;
        scene.camera.zoom = self.pick(&[1.0, 1.0, 1.0, 5.0, 1e5]);
        if self.below(4) == 0 {
            scene.add(self.figure());
        }
        scene
    }
}
