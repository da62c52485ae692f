//! usvg's tree as shapes.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{DMat4, DVec2, DVec4};
use usvg::tiny_skia_path::{PathSegment, Point};
use usvg::{
    ClipPath, ColorInterpolation, Group, ImageKind, ImageRendering, LineCap, LineJoin, Mask,
    MaskType, Node, Tree,
};

use crate::error::Result;
use crate::formats::texture::Texels;
use crate::geometry::path::{Path, PathStep};
use crate::limits::Limits;
use crate::picture::Image;
use crate::scene::drawing::Drawing;
use crate::scene::effects::MaskKind;
use crate::scene::material::Filter;
use crate::scene::paint::{Ink, Paint};
use crate::scene::shape::Shape;
use crate::scene::style::{Cap, Edging, FillRule, Join, Style};
use crate::scene::transform::Transform;

/// How many filters a warning names.
const NAMED: usize = 8;

pub(super) fn drawing(
    tree: &Tree,
    limits: &Limits,
    warnings: &mut BTreeSet<String>,
) -> Result<Drawing> {
    let (shared, images, texels, filters) = Default::default();
    let mut converter = Converter { limits, warnings, shared, images, texels, filters };
    let content = converter.group(tree.root())?;
    let Converter { filters, .. } = converter;
    if !filters.is_empty() {
        let mut names =
            Vec::from_iter(filters.iter().take(NAMED).map(|id| format!("`{id:.40}`"))).join(", ");
        if filters.len() > NAMED {
            names += &format!(" and {} more", filters.len() - NAMED);
        }
        warnings.insert(format!("filters are not drawn, so elements show without {names}"));
    }
    Ok(Drawing { content, size: size_of(tree.size()) })
}

pub(super) struct Converter<'a> {
    limits: &'a Limits,
    warnings: &'a mut BTreeSet<String>,
    /// Clips, masks and patterns by their address.
    shared: HashMap<usize, Arc<Shape>>,
    images: foldhash::HashMap<Arc<Vec<u8>>, Option<Arc<Image>>>,
    texels: Texels,
    filters: BTreeSet<String>,
}

impl Converter<'_> {
    pub fn group(&mut self, group: &Group) -> Result<Shape> {
        let mut members = Vec::with_capacity(group.children().len());
        for child in group.children() {
            match child {
                Node::Group(group) => members.push(self.group(group)?),
                Node::Text(text) => members.push(self.group(text.flattened())?),
                Node::Path(path) if path.is_visible() => self.path(path, &mut members)?,
                Node::Image(image) if image.is_visible() => members.extend(self.image(image)?),
                Node::Path(_) | Node::Image(_) => {}
            }
        }
        self.filters.extend(group.filters().iter().map(|filter| filter.id().to_owned()));
        if !group.should_isolate() {
            let shape = <[Shape; 1]>::try_from(members).map_or_else(Shape::group, |[only]| only);
            return Ok(shape.transform(transform(group.transform())));
        }
        // A blend mode has the same name in both.
        let mut shape = (Shape::group(members).transform(transform(group.transform())))
            .opacity(group.opacity().get().into())
            .blend(group.blend_mode().to_string().parse()?);
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            shape = shape.masked(MaskKind::Alpha, self.clip(clip)?);
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            let kind = match (mask.kind(), mask.color_interpolation()) {
                (MaskType::Alpha, _) => MaskKind::Alpha,
                (MaskType::Luminance, ColorInterpolation::SRGB) => MaskKind::Luminance,
                (MaskType::Luminance, ColorInterpolation::LinearRGB) => MaskKind::LinearLuminance,
            };
            shape = shape.masked(kind, self.mask(mask)?);
        }
        Ok(shape)
    }

    fn clip(&mut self, clip: &ClipPath) -> Result<Arc<Shape>> {
        self.once(clip, |this| Ok(this.group(clip.root())?.transform(transform(clip.transform()))))
    }

    fn mask(&mut self, mask: &Mask) -> Result<Arc<Shape>> {
        let area = mask.rect();
        let [from, to] =
            [[area.left(), area.top()], [area.right(), area.bottom()]].map(|it| it.map(f64::from));
        self.once(mask, |this| {
            Ok(Shape::group([this.group(mask.root())?]).clip(Shape::rect(from, to)))
        })
    }

    /// Makes the shape for a `definition` once, however many elements use it.
    pub fn once<T>(
        &mut self,
        definition: &T,
        make: impl FnOnce(&mut Self) -> Result<Shape>,
    ) -> Result<Arc<Shape>> {
        let address = std::ptr::from_ref(definition).addr();
        if !self.shared.contains_key(&address) {
            let shape = make(self)?;
            self.shared.insert(address, shape.into());
        }
        Ok(Arc::clone(&self.shared[&address]))
    }

    fn path(&mut self, path: &usvg::Path, members: &mut Vec<Shape>) -> Result<()> {
        let edging = if path.rendering_mode().use_shape_antialiasing() {
            Edging::Smooth
        } else {
            Edging::Crisp
        };
        let mut style =
            Style { fill: Some(Ink::None), stroke: Some(Ink::None), edging, ..Style::default() };
        if let Some(fill) = path.fill() {
            style.fill = Some(self.paint(fill.paint(), fill.opacity())?.0);
            style.rule = Some(if fill.rule() == usvg::FillRule::EvenOdd {
                FillRule::EvenOdd
            } else {
                FillRule::NonZero
            });
        }
        if let Some(stroke) = path.stroke() {
            style.stroke = Some(self.paint(stroke.paint(), stroke.opacity())?.0);
            style.scale_stroke = Some(true);
            style.width = Some(stroke.width().get().into());
            style.miter_limit = Some(stroke.miterlimit().get().into());
            style.dash =
                stroke.dasharray().map(|lengths| lengths.iter().map(|&it| f64::from(it)).collect());
            style.dash_offset = Some(stroke.dashoffset().into());
            style.cap = Some(match stroke.linecap() {
                LineCap::Butt => Cap::Butt,
                LineCap::Round => Cap::Round,
                LineCap::Square => Cap::Square,
            });
            style.clips_miters = stroke.linejoin() == LineJoin::MiterClip;
            style.join = Some(match stroke.linejoin() {
                LineJoin::Miter | LineJoin::MiterClip => Join::Miter,
                LineJoin::Round => Join::Round,
                LineJoin::Bevel => Join::Bevel,
            });
        }
        let point = |Point { x, y }: Point| DVec2::new(x.into(), y.into());
        let mut steps = Vec::with_capacity(path.data().verbs().len());
        steps.extend(path.data().segments().map(|segment| match segment {
            PathSegment::MoveTo(to) => PathStep::Move(point(to)),
            PathSegment::LineTo(to) => PathStep::Line(point(to)),
            PathSegment::QuadTo(control, to) => PathStep::Conic([control, to].map(point), 1.0),
            PathSegment::CubicTo(first, second, to) => {
                PathStep::Cubic([first, second, to].map(point))
            }
            PathSegment::Close => PathStep::Close,
        }));
        let mut shape = Shape { style, ..Shape::path(Path { steps }) };
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            members.push(shape.clone().fill_with(Paint::NONE));
            shape = shape.stroke_with(Paint::NONE);
        }
        members.push(shape);
        Ok(())
    }

    fn image(&mut self, image: &usvg::Image) -> Result<Option<Shape>> {
        let (from, to) = ([0.0; 2], size_of(image.size()));
        let bytes = match image.kind() {
            ImageKind::SVG(tree) => {
                return Ok(Some(
                    Shape::group([self.group(tree.root())?]).clip(Shape::rect(from, to)),
                ));
            }
            ImageKind::JPEG(bytes)
            | ImageKind::PNG(bytes)
            | ImageKind::GIF(bytes)
            | ImageKind::WEBP(bytes) => bytes,
        };
        if !self.images.contains_key(bytes) {
            let decoded = match self.texels.decode(bytes, self.limits) {
                Err(error) if error.limit().is_some() => return Err(error),
                outcome => outcome.map_err(|error| {
                    self.warnings.insert(format!("{}, so it is left out", error.cause()))
                }),
            };
            self.images.insert(Arc::clone(bytes), decoded.ok().map(Arc::new));
        }
        let filter = match image.rendering_mode() {
            ImageRendering::OptimizeSpeed
            | ImageRendering::CrispEdges
            | ImageRendering::Pixelated => Filter::Nearest,
            _ => Filter::Trilinear,
        };
        let paint =
            self.images[bytes].clone().map(|texels| Paint::image(texels, from, to).filter(filter));
        Ok(paint.map(|paint| Shape::rect(from, to).fill_with(paint).stroke_with(Paint::NONE)))
    }
}

fn size_of(size: usvg::Size) -> [f64; 2] {
    [size.width().into(), size.height().into()]
}

pub(super) fn transform(usvg::Transform { sx, kx, ky, sy, tx, ty }: usvg::Transform) -> Transform {
    let [x, y, offset] =
        [[sx, ky], [kx, sy], [tx, ty]].map(|[x, y]| DVec4::new(x.into(), y.into(), 0.0, 0.0));
    Transform::from_matrix(DMat4::from_cols(x, y, DVec4::Z, offset + DVec4::W))
}
