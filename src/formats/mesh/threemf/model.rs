//! One XML model of an archive: its objects, its properties and its build.

use foldhash::HashMap;

use super::archive::{Archive, Entry};
use super::object::{Object, Reference};
use super::properties::Properties;
use super::xml::Element;
use crate::error::{Error, Result};
use crate::formats::mesh::Context;
use crate::formats::mesh::scanner::{Words, quoted};
use crate::limits::Limit;

/// What the names of the namespaces that are understood hold. Slices and triangle sets only repeat
/// or label what a mesh has.
const KNOWN: [&str; 6] = ["core", "material", "production", "beamlattice", "slice", "trianglesets"];

#[derive(Default)]
pub(super) struct Model {
    /// Its unit, in millimetres.
    pub unit: f64,
    pub objects: Vec<Object>,
    /// Each id's place in `objects`.
    pub ids: HashMap<u32, usize>,
    pub properties: Properties,
    pub items: Vec<Reference>,
    pub has_slices: bool,
}

/// How much all the models of an archive have defined so far.
#[derive(Default)]
pub(super) struct Totals {
    objects: u64,
    references: u64,
    vertices: u64,
    triangles: u64,
    properties: u64,
}

/// The element that the parser is in.
#[derive(Clone, Copy)]
enum Within {
    File,
    Model,
    Resources,
    Group,
    Object,
    Mesh,
    Vertices,
    Triangles,
    Lattice,
    Beams,
    Components,
    Build,
}

struct Parser<'a, 'b> {
    model: Model,
    /// The prefixes of namespaces that are not understood, whose elements are passed over.
    strangers: foldhash::HashSet<Vec<u8>>,
    totals: &'a mut Totals,
    context: &'a mut Context<'b>,
}

impl Model {
    pub(super) fn read(
        entry: Entry,
        archive: &mut Archive,
        totals: &mut Totals,
        context: &mut Context,
    ) -> Result<Self> {
        let mut parser =
            Parser { model: Self::default(), strangers: <_>::default(), totals, context };
        archive.walk(entry, Within::File, |within, element| parser.visit(within, element))?;
        if parser.model.unit == 0.0 {
            return Err(Error::input("there is no `model` element").at(archive.place(entry)));
        }
        Ok(parser.model)
    }
}

impl Parser<'_, '_> {
    fn visit(&mut self, within: Within, element: &Element) -> Result<Option<Within>> {
        let (prefix, name) = element.name();
        if !prefix.is_empty() && self.strangers.contains(prefix) {
            if matches!(within, Within::Object) {
                self.context.warn(format_args!("an object's {} is not drawn", quoted(name)));
            }
            return Ok(None);
        }
        let limits = &self.context.limits;
        let count = |total: &mut u64, limit, plural: &str| {
            *total += 1;
            limits.check(limit, *total, format_args!("the {plural} go on"))
        };
        let (model, totals) = (&mut self.model, &mut *self.totals);
        Ok(Some(match (within, name, model.objects.last_mut()) {
            (Within::Vertices, b"vertex", Some(object)) => {
                count(&mut totals.vertices, Limit::Vertices, "vertices")?;
                return object.add_vertex(element).map(|()| None);
            }
            (Within::Triangles, b"triangle", Some(object)) => {
                count(&mut totals.triangles, Limit::Triangles, "triangles")?;
                return object.add_triangle(element).map(|()| None);
            }
            (Within::Beams, b"beam", Some(object)) => {
                count(&mut totals.triangles, Limit::Triangles, "beams")?;
                return object.add_beam(element).map(|()| None);
            }
            (Within::Components, b"component", Some(object)) => {
                count(&mut totals.references, Limit::Instances, "components")?;
                object.components.push(Reference::new(element)?);
                return Ok(None);
            }
            (Within::Build, b"item", _) => {
                count(&mut totals.references, Limit::Instances, "items")?;
                model.items.push(Reference::new(element)?);
                return Ok(None);
            }
            (Within::Resources, b"object", _) => {
                count(&mut totals.objects, Limit::Instances, "objects")?;
                let object = Object::new(element)?;
                if model.ids.insert(object.id, model.objects.len()).is_some() {
                    return Err(Error::input(format!("two objects have the id {}", object.id)));
                }
                model.objects.push(object);
                Within::Object
            }
            (Within::Resources, b"slicestack", _) => {
                model.has_slices = true;
                return Ok(None);
            }
            (Within::Resources, ..) => {
                count(&mut totals.properties, Limit::Vertices, "properties")?;
                return Ok(model.properties.add_group(name, element)?.then_some(Within::Group));
            }
            (Within::Group, ..) => {
                count(&mut totals.properties, Limit::Vertices, "properties")?;
                return model.properties.add_entry(name, element).map(|()| None);
            }
            (Within::Mesh, b"beamlattice", Some(object)) => {
                if object.add_lattice(element)? {
                    self.context.warn("a beam lattice is drawn without its clipping");
                }
                Within::Lattice
            }
            (Within::File, b"model", _) => self.begin(element).map(|()| Within::Model)?,
            (Within::Model, b"resources", _) => Within::Resources,
            (Within::Model, b"build", _) => Within::Build,
            (Within::Object, b"mesh", _) => Within::Mesh,
            (Within::Object, b"components", _) => Within::Components,
            (Within::Mesh, b"vertices", _) => Within::Vertices,
            (Within::Mesh, b"triangles", _) => Within::Triangles,
            (Within::Lattice, b"beams", _) => Within::Beams,
            (Within::Vertices | Within::Triangles, ..) if prefix.is_empty() => {
                return Err(Error::input(format!("{} does not belong in a mesh", quoted(name))));
            }
            _ => return Ok(None),
        }))
    }

    /// Reads the unit and the namespaces.
    fn begin(&mut self, element: &Element) -> Result<()> {
        let [unit, required] = element.attributes([b"unit", b"requiredextensions"])?;
        self.model.unit = millimetres(unit.unwrap_or(b"millimeter"))?;
        let mut namespaces = HashMap::default();
        element.each(|prefix, name, value| {
            if prefix == b"xmlns" {
                namespaces.insert(name, value);
            }
        })?;
        namespaces.retain(|_, namespace| !is_known(namespace));
        if let Some(namespace) =
            Words(required.unwrap_or_default()).find_map(|it| namespaces.get(it))
        {
            let cause = format!("the extension {} is required, and is not read", quoted(namespace));
            return Err(Error::input(cause));
        }
        self.strangers = namespaces.into_keys().map(<[u8]>::to_vec).collect();
        Ok(())
    }
}

fn is_known(namespace: &[u8]) -> bool {
    let rest = namespace.strip_prefix(b"http://schemas.microsoft.com/3dmanufacturing/");
    let name = rest.and_then(|rest| rest.split(|&byte| byte == b'/').next());
    KNOWN.iter().any(|known| name == Some(known.as_bytes()))
}

fn millimetres(unit: &[u8]) -> Result<f64> {
    Ok(match &unit.to_ascii_lowercase()[..] {
        b"micron" => 0.001,
        b"millimeter" | b"" => 1.0,
        b"centimeter" => 10.0,
        b"inch" => 25.4,
        b"foot" => 304.8,
        b"meter" => 1000.0,
        _ => return Err(Error::input(format!("{} is not one of 3MF's units", quoted(unit)))),
    })
}
