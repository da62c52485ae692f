//! The other files that a scene names, and the solids that it repeats.

use std::collections::hash_map::{Entry, HashMap};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::csv_options::CsvOptions;
use crate::formats::format::ReadOptions;
use crate::formats::mesh::builtin;
use crate::formats::resolver::Resolver;
use crate::formats::source::unreadable;
use crate::formats::texture::Texels;
use crate::formats::{Loaded, font, svg};
use crate::geometry::font::Font;
use crate::geometry::fonts::Fonts;
use crate::limits::{Limit, Limits};
use crate::picture::Image;
use crate::scene::data::Data;
use crate::scene::drawing::Drawing;
use crate::scene::mesh::Mesh;

/// What a scene has read so far.
#[derive(Default)]
pub(crate) struct Files {
    /// What paths are relative to.
    folder: PathBuf,
    resolver: Resolver,
    pub limits: Limits,
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
    meshes: HashMap<PathBuf, Arc<Mesh>>,
    /// What text and SVGs find by family.
    pub fonts: Fonts,
    font_files: HashMap<PathBuf, Font>,
    drawings: HashMap<PathBuf, Drawing>,
    images: HashMap<PathBuf, Arc<Image>>,
    texels: Texels,
    /// By their file and the options that they were read with.
    tables: HashMap<(PathBuf, String), Data>,
    /// By their type, their steps and the bits of their other numbers.
    solids: HashMap<(&'static str, u32, Vec<u64>), Arc<Mesh>>,
}

impl Files {
    pub fn new(folder: PathBuf, options: &ReadOptions) -> Self {
        Self {
            folder,
            limits: options.limits,
            resolver: options.resolver.clone(),
            fonts: options.fonts.clone(),
            ..Self::default()
        }
    }

    fn options(&self) -> ReadOptions {
        ReadOptions {
            resolver: self.resolver.clone(),
            fonts: self.fonts.clone(),
            ..ReadOptions::within(self.limits)
        }
    }

    /// Loads a mesh once, however often and by whatever path it is named.
    pub fn mesh(&mut self, name: &str) -> crate::Result<Arc<Mesh>> {
        let path = if name.starts_with("builtin:") { name.into() } else { self.folder.join(name) };
        let identity = self.resolver.identity(&path);
        if let Some(mesh) = self.meshes.get(&identity) {
            return Ok(mesh.clone());
        }
        let options = self.options();
        let open = || self.resolver.open(&path)?.read(|source| Mesh::load(source, &options));
        let mesh = self.note(builtin::open(&path, &self.limits).unwrap_or_else(open)?);
        Ok(self.meshes.entry(identity).or_insert(mesh.into()).clone())
    }

    /// Reads a table once for each way of reading it.
    pub fn data(&mut self, name: &str, options: &CsvOptions) -> crate::Result<Data> {
        let path = self.folder.join(name);
        let key = (self.resolver.identity(&path), format!("{options:?}"));
        if let Some(data) = self.tables.get(&key) {
            return Ok(data.clone());
        }
        let options = ReadOptions { table: options.clone(), ..self.options() };
        let data =
            self.note(self.resolver.open(&path)?.read(|source| Data::load(source, &options))?);
        Ok(self.tables.entry(key).or_insert(data).clone())
    }

    /// Makes a solid once, however many shapes have its type, steps and `numbers`.
    pub fn solid(
        &mut self,
        name: &'static str,
        steps: u32,
        numbers: &[f64],
        make: impl FnOnce(u32) -> crate::Result<Mesh>,
    ) -> crate::Result<Arc<Mesh>> {
        let key = (name, steps, numbers.iter().map(|number| number.to_bits()).collect());
        Ok(match self.solids.entry(key) {
            Entry::Occupied(made) => made.get().clone(),
            Entry::Vacant(place) => place.insert(make(steps)?.into()).clone(),
        })
    }

    pub fn font(&mut self, name: impl AsRef<Path>) -> crate::Result<Font> {
        let path = self.folder.join(name);
        if !self.font_files.contains_key(&path) {
            let source = self.resolver.open(&path)?;
            self.paths.extend(source.path.clone());
            self.font_files
                .insert(path.clone(), source.read(|source| font::load(source, &self.limits))?);
        }
        Ok(self.font_files[&path].clone())
    }

    /// Adds a font to those that are found by family, or all the fonts in a folder.
    pub fn add_fonts(&mut self, name: &str) -> crate::Result<()> {
        let (path, mut names) = (self.folder.join(name), Vec::new());
        let listed = self.resolver.list(&path);
        for inner in listed.iter().map(Path::new) {
            let extension = inner.extension().unwrap_or_default();
            let is_font =
                ["ttf", "otf", "ttc", "otc"].iter().any(|it| extension.eq_ignore_ascii_case(it));
            names.extend(is_font.then(|| Path::new(name).join(inner)));
        }
        names.sort();
        if names.is_empty() && !listed.is_empty() {
            return Err(font::no_fonts().in_file(path.display()));
        }
        names.extend(names.is_empty().then(|| name.into()));
        names.iter().try_for_each(|name| self.font(name).map(|font| self.fonts.add(font)))
    }

    pub fn add_system_fonts(&mut self) -> crate::Result<()> {
        match self.resolver.is_unbounded() {
            true => self.fonts.add_system(),
            false => {
                return Err(crate::Error::input(
                    "the machine's fonts are outside the files that this scene may name",
                ));
            }
        }
        Ok(())
    }

    /// Reads an SVG once, however often and by whatever path it is named.
    pub fn drawing(&mut self, name: &str) -> crate::Result<Drawing> {
        let (path, options) = (self.folder.join(name), self.options());
        let identity = self.resolver.identity(&path);
        if !self.drawings.contains_key(&identity) {
            let drawing =
                self.note(self.resolver.open(&path)?.read(|source| svg::read(source, &options))?);
            self.drawings.insert(identity.clone(), drawing);
        }
        Ok(self.drawings[&identity].clone())
    }

    /// Decodes an image once, however often and by whatever path it is named.
    pub fn image(&mut self, name: &str) -> crate::Result<Arc<Image>> {
        let path = self.folder.join(name);
        let identity = self.resolver.identity(&path);
        if let Some(image) = self.images.get(&identity) {
            return Ok(image.clone());
        }
        let source = self.resolver.open(&path)?;
        self.paths.extend(source.path.clone());
        let image = source.read(|source| {
            let mut bytes = Vec::new();
            source
                .bytes(&self.limits, Limit::FileBytes)?
                .read_to_end(&mut bytes)
                .map_err(unreadable)?;
            self.texels.decode(&bytes, &self.limits)
        })?;
        Ok(self.images.entry(identity).or_insert(image.into()).clone())
    }

    /// Keeps what the scene's user should know of a file that it names.
    fn note<T>(&mut self, loaded: Loaded<T>) -> T {
        self.paths.extend(loaded.files);
        self.warnings.extend(loaded.warnings);
        loaded.value
    }
}
