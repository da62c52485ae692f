//! The build: where each mesh is placed, through any depth of components and models.

use std::collections::BTreeMap;
use std::collections::btree_map;
use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::archive::{Archive, Entry};
use super::model::{Model, Totals};
use super::object::{Object, Reference};
use super::slicer::{Project, Settings};
use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::limits::Limit;

/// A model, and an object's place in its list.
pub(super) type Address = (Entry, usize);

pub(super) struct Build {
    pub models: BTreeMap<Entry, Model>,
    pub placements: Vec<Placement>,
}

/// One use of an object that has a mesh.
pub(super) struct Placement {
    pub object: Address,
    /// To the root model's axes and unit.
    pub transform: DAffine3,
    pub pieces: Vec<Piece>,
}

/// The triangles of a mesh that make one part.
pub(super) struct Piece {
    pub name: String,
    pub triangles: Range<usize>,
    pub filament: u8,
}

/// A reference that is yet to be followed, with what it inherits.
struct Step<'a> {
    reference: Reference,
    /// The model that has the reference, and how many objects it is inside.
    from: Entry,
    depth: usize,
    transform: DAffine3,
    /// A slicer's name comes before an object's own, and that before the name of one round it.
    slicer_name: Option<&'a str>,
    name: String,
    filament: u8,
}

impl Build {
    /// Reads the models that the build uses. Nothing is copied for a use of a mesh yet, so a tree
    /// that doubles at each level is refused at little cost.
    pub(super) fn read(
        root: Entry,
        project: &Project,
        archive: &mut Archive,
        context: &mut Context,
    ) -> Result<Self> {
        let mut totals = Totals::default();
        let model = Model::read(root, archive, &mut totals, context)?;
        if model.items.is_empty() && !model.objects.is_empty() {
            context.warn("the build places none of the objects");
        }
        let mut steps = Vec::from_iter(model.items.iter().rev().map(|item| Step::item(item, root)));
        let mut build = Self { models: [(root, model)].into(), placements: Vec::new() };
        // The objects that a step is inside, and how many uses have come to their end.
        let (mut inside, mut count) = (Vec::new(), 0);
        while let Some(mut step) = steps.pop() {
            let place = archive.place(step.from);
            let here = |error: Error| error.at(place.clone());
            let address = build.find(&step, archive, &mut totals, context).map_err(here)?;
            let object = build.object(address);
            inside.truncate(step.depth);
            if inside.contains(&address) {
                return Err(here(Error::input(format!("object {} contains itself", object.id))));
            }
            inside.push(address);
            let depth = inside.len() as u64;
            context
                .limits
                .check(Limit::Nesting, depth, "components nest too deeply")
                .map_err(here)?;

            let settings = project.objects.get(&object.id).filter(|_| address.0 == root);
            let scale = build.models[&address.0].unit / build.models[&step.from].unit;
            step.enter(object, settings, scale);
            let (waiting, mut pieces) = (steps.len(), Vec::new());
            if object.is_other && step.slicer_name.is_none() {
                context.warn("objects of the type `other` are not printed, and are left out");
            } else {
                steps.extend(step.components(address.0, object, settings).rev());
                pieces = step.pieces(object, settings).map_err(here)?;
            }
            count += pieces.len().max(usize::from(steps.len() == waiting));
            let what = "the build places too many objects";
            context.limits.check(Limit::Instances, count as u64, what).map_err(here)?;
            if !pieces.is_empty() {
                build.placements.push(Placement {
                    object: address,
                    transform: step.transform,
                    pieces,
                });
            }
        }
        Ok(build)
    }

    pub(super) fn object(&self, (model, place): Address) -> &Object {
        &self.models[&model].objects[place]
    }

    pub(super) fn has_slices(&self) -> bool {
        self.models.values().any(|model| model.has_slices)
    }

    /// The object that a step refers to. Its model is read when it is first needed.
    fn find(
        &mut self,
        step: &Step,
        archive: &mut Archive,
        totals: &mut Totals,
        context: &mut Context,
    ) -> Result<Address> {
        let Reference { path, id, .. } = &step.reference;
        let entry = path.as_ref().map_or(Ok(step.from), |path| archive.require(path))?;
        let model = match self.models.entry(entry) {
            btree_map::Entry::Occupied(known) => known.into_mut(),
            btree_map::Entry::Vacant(new) => {
                new.insert(Model::read(entry, archive, totals, context)?)
            }
        };
        let lacks = || Error::input(format!("object {id} is used, but is not defined"));
        let place = model.ids.get(id).ok_or_else(|| lacks().at(archive.place(entry)))?;
        Ok((entry, *place))
    }
}

impl<'a> Step<'a> {
    fn item(item: &Reference, from: Entry) -> Self {
        let (reference, transform, name) = (item.clone(), DAffine3::IDENTITY, String::new());
        Self { reference, from, depth: 0, transform, slicer_name: None, name, filament: 0 }
    }

    /// Takes on what belongs to the object. Its unit is `scale` times that of the reference.
    fn enter(&mut self, object: &Object, settings: Option<&'a Settings>, scale: f64) {
        self.transform *= self.reference.transform * DAffine3::from_scale(DVec3::splat(scale));
        if !object.name.is_empty() {
            self.name.clone_from(&object.name);
        }
        if let Some(settings) = settings {
            self.slicer_name = Some(&settings.name);
            self.filament = if settings.filament > 0 { settings.filament } else { self.filament };
        }
    }

    /// The name and the filament of one `part` of an object with these `settings`.
    fn of_part(&self, part: Option<&'a Settings>, is_alone: bool) -> (Option<&'a str>, u8) {
        let Some(part) = part else { return (self.slicer_name, self.filament) };
        // A slicer shows an object of one part by the object's name.
        let whole =
            self.slicer_name.filter(|it| !it.is_empty() && (is_alone || part.name.is_empty()));
        (whole.or(Some(&part.name)), if part.filament > 0 { part.filament } else { self.filament })
    }

    fn components(
        &self,
        from: Entry,
        object: &Object,
        settings: Option<&'a Settings>,
    ) -> impl DoubleEndedIterator<Item = Self> {
        let is_alone = has_one_part(settings);
        object.components.iter().enumerate().filter_map(move |(index, reference)| {
            let part = settings.and_then(|settings| settings.component(index, reference.id));
            let (slicer_name, filament) = self.of_part(part, is_alone);
            let (reference, name, depth) = (reference.clone(), self.name.clone(), self.depth + 1);
            let step = Self { reference, from, depth, slicer_name, name, filament, ..*self };
            part.is_none_or(|part| !part.is_hidden).then_some(step)
        })
    }

    /// The parts of the object's own mesh that are printed.
    fn pieces(&self, object: &Object, settings: Option<&'a Settings>) -> Result<Vec<Piece>> {
        let (count, is_alone) = (object.triangles.len(), has_one_part(settings));
        let piece = |part, triangles| {
            let (slicer_name, filament) = self.of_part(part, is_alone);
            let name = slicer_name.into_iter().chain([&*self.name]).find(|name| !name.is_empty());
            let name = name.map_or_else(|| format!("object {}", object.id), String::from);
            Piece { name, triangles, filament }
        };
        let parts = settings.iter().flat_map(|settings| &settings.parts);
        let ranges = Vec::from_iter(parts.filter_map(|part| Some((part, part.triangles.clone()?))));
        match &ranges[..] {
            _ if count == 0 && object.beams.is_empty() => Ok(Vec::new()),
            [] => Ok(vec![piece(None, 0..count)]),
            _ if ranges.iter().any(|(_, range)| range.is_empty() || range.end > count) => {
                let (id, what) = (object.id, "the slicer's settings name triangles");
                Err(Error::input(format!("{what} that object {id} does not have")))
            }
            _ => {
                let printed = ranges.into_iter().filter(|(part, _)| !part.is_hidden);
                Ok(printed.map(|(part, range)| piece(Some(part), range)).collect())
            }
        }
    }
}

fn has_one_part(settings: Option<&Settings>) -> bool {
    settings.is_some_and(|it| it.parts.iter().filter(|part| !part.is_hidden).count() == 1)
}
