//! The CPU libraries, used as their manuals show: one thread draws into one image, which is kept
//! from frame to frame. Neither has a Z-buffer, so neither draws a shaded mesh.

use image::{Rgba, RgbaImage};
use imageproc::drawing;
use rastrum::glam::{Vec2, Vec3};
use rastrum::{Camera, Mode, Topology};

use crate::geometry::{Geometry, geometry};
use crate::workloads::{Content, FULL_HD as SIZE, Workload};

#[derive(Clone, Copy, PartialEq)]
pub enum Library {
    Imageproc,
    Clipline,
}

/// Whole pixels, so that only a mesh needs a transform.
pub enum Drawing {
    Points(Vec<([i16; 2], Rgba<u8>)>),
    Lines(Vec<([[i16; 2]; 2], Rgba<u8>)>),
    Circles(Vec<([i16; 3], Rgba<u8>)>),
    Wireframe(Geometry),
}

impl Library {
    pub fn name(self) -> &'static str {
        match self {
            Self::Imageproc => "imageproc",
            Self::Clipline => "clipline",
        }
    }

    /// Nothing if the library cannot draw the workload.
    pub fn prepare(self, workload: &Workload, camera: &Camera) -> Option<Drawing> {
        fn whole<const LENGTH: usize>(values: &[f64; LENGTH]) -> [i16; LENGTH] {
            values.map(|value| value as i16)
        }
        let rgba = |&color: &rastrum::Color| Rgba(color.into());
        Some(match &workload.content {
            _ if workload.size != SIZE => return None,
            Content::List(Topology::Points, points, colors) => {
                Drawing::Points(points.iter().map(whole).zip(colors.iter().map(rgba)).collect())
            }
            Content::List(_, ends, colors) => {
                let lines = ends.as_chunks().0.iter().map(|[from, to]| [whole(from), whole(to)]);
                Drawing::Lines(lines.zip(colors.iter().map(rgba)).collect())
            }
            Content::Circles(circles, colors) if self == Self::Imageproc => {
                Drawing::Circles(circles.iter().map(whole).zip(colors.iter().map(rgba)).collect())
            }
            Content::Mesh(_, Mode::Wireframe) => Drawing::Wireframe(geometry(workload, camera)?),
            _ => return None,
        })
    }

    pub fn draw(self, drawing: &Drawing, image: &mut RgbaImage) {
        image.fill(255);
        match drawing {
            Drawing::Points(points) => {
                for &([x, y], color) in points {
                    self.point(image, x, y, color);
                }
            }
            Drawing::Lines(lines) => {
                for &(ends, color) in lines {
                    self.line(image, ends, color);
                }
            }
            Drawing::Circles(circles) => {
                for &([x, y, radius], color) in circles {
                    let center = (x.into(), y.into());
                    drawing::draw_hollow_circle_mut(image, center, radius.into(), color);
                }
            }
            Drawing::Wireframe(Geometry { transform, vertices, indices, .. }) => {
                let half = Vec2::new(SIZE[0] as f32, SIZE[1] as f32) / 2.0;
                let pixels: Vec<[i16; 2]> = (vertices.iter())
                    .map(|vertex| transform.project_point3(Vec3::from(vertex.0)).truncate())
                    .map(|place| (half + half * place * Vec2::new(1.0, -1.0)).to_array())
                    .map(|place| place.map(|value| value as i16))
                    .collect();
                for edge in indices.as_chunks::<2>().0 {
                    let ends = edge.map(|vertex| pixels[vertex as usize]);
                    self.line(image, ends, Rgba(vertices[0].1));
                }
            }
        }
    }

    #[inline]
    fn point(self, image: &mut RgbaImage, x: i16, y: i16, color: Rgba<u8>) {
        match self {
            Self::Imageproc => {
                if let Some(pixel) = image.get_pixel_mut_checked(x as u32, y as u32) {
                    *pixel = color;
                }
            }
            Self::Clipline => {
                if let Some((x, y)) = clip().point_proj(x, y) {
                    image.put_pixel(x.into(), y.into(), color);
                }
            }
        }
    }

    #[inline]
    fn line(self, image: &mut RgbaImage, [[x0, y0], [x1, y1]]: [[i16; 2]; 2], color: Rgba<u8>) {
        match self {
            Self::Imageproc => {
                let (from, to) = ((x0.into(), y0.into()), (x1.into(), y1.into()));
                drawing::draw_line_segment_mut(image, from, to, color);
            }
            Self::Clipline => {
                if let Some(line) = clip().line_b_proj(x0, y0, x1, y1) {
                    line.for_each(|(x, y)| image.put_pixel(x.into(), y.into(), color));
                }
                // Its lines leave out their last pixel.
                self.point(image, x1, y1, color);
            }
        }
    }
}

fn clip() -> clipline::Clip<i16> {
    const { clipline::Clip::<i16>::from_size(SIZE[0] as u16, SIZE[1] as u16).unwrap() }
}
