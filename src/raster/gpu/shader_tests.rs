//! Tests of the shaders that need no device: their imports, their layouts, and that they translate
//! for the APIs that no test here can run.

use std::collections::{BTreeSet, HashSet};
use std::mem::offset_of;

use naga::back::{glsl, hlsl, msl, pipeline_constants, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{ShaderStage, TypeInner};

use super::Tier;
use super::cells::Command;
use super::compile::coverage;
use super::footprint::{Cell, Mark, PolygonBox};
use super::kernels::{Entry, Kernel, PrimitiveSource, Rasterizer, Sink};
use super::params::*;
use super::shaders::{FILES, Module, file, overrides};
use super::workspace::QueueHeader;
use crate::plan::Strip;
use crate::plan::matrix::{Matrix, Row};
use crate::plan::meshes::studio::{Lights, MapKind, MapParams};
use crate::plan::meshes::{Lighting, MeshVertex, Shader, Silhouette};
use crate::plan::shapes::{Gradient, Vertex};

/// Every entry point of every module, with its optional parts switched on.
fn kernels() -> Vec<Kernel> {
    let of = |source, corners| Kernel {
        corners,
        mixed: true,
        clipping: source == PrimitiveSource::Meshes,
        varying: true,
        ..Kernel::new(Entry::Resolve, source)
    };
    let (shapes, meshes) = (
        |corners| of(PrimitiveSource::Shapes, corners),
        |corners| of(PrimitiveSource::Meshes, corners),
    );
    let rasterizers = [
        (Rasterizer::Point, Kernel { sink: Sink::Count, ..shapes(1) }),
        (Rasterizer::Line, Kernel { sink: Sink::Add, ..shapes(2) }),
        (Rasterizer::Triangle, Kernel { sink: Sink::RaiseHigh, ..shapes(3) }),
        (Rasterizer::Line, Kernel { sink: Sink::Mark, ..shapes(2) }),
        (Rasterizer::Ellipse, Kernel { mixed: false, shifted: true, ..shapes(1) }),
        (Rasterizer::Fill, shapes(1)),
        (Rasterizer::Ring, shapes(1)),
        (Rasterizer::Triangle, shapes(3)),
        (Rasterizer::Polygon, shapes(2)),
        (Rasterizer::Line, Kernel { sink: Sink::Nearest, ..meshes(2) }),
        (Rasterizer::Wire, Kernel { sink: Sink::Claim, ..meshes(2) }),
        (Rasterizer::Triangle, Kernel { sink: Sink::Occlude, ..meshes(3) }),
        (Rasterizer::Triangle, Kernel { sink: Sink::OnePass, culling: true, ..meshes(3) }),
        (
            Rasterizer::Triangle,
            Kernel { sink: Sink::Nearest, masked: true, peeling: true, ..meshes(3) },
        ),
    ];
    let at = |kernel: Kernel, entries: &[Entry]| {
        Vec::from_iter(entries.iter().map(|&entry| Kernel { entry, ..kernel }))
    };
    let dressed = Kernel { shader: Shader::Material, textured: true, ..meshes(3) };
    let kinds = [MapKind::Occlusion, MapKind::EyeDome, MapKind::Shadow];
    let both = |(kind, kernel)| at(kernel, &[Entry::DrawSmall(kind), Entry::DrawPieces(kind)]);
    (rasterizers.into_iter().flat_map(both))
        .chain(at(
            meshes(3),
            &[Entry::Transform, Entry::Assemble, Entry::ShadeBlocks, Entry::Resolve],
        ))
        .chain(at(meshes(2), &[Entry::Assemble, Entry::AssembleInstances]))
        .chain(at(Kernel { sink: Sink::Claim, ..meshes(2) }, &[Entry::Bin, Entry::Fill]))
        .chain(at(
            meshes(3),
            &[Entry::ReduceSamples, Entry::ReduceCells, Entry::Survey, Entry::Vote, Entry::Choose],
        ))
        .chain(at(meshes(3), &[Entry::LaunchClusters, Entry::LaunchBin, Entry::LaunchFill]))
        .chain(at(dressed, &[Entry::AssembleClusters]))
        .chain(at(
            Kernel { sink: Sink::OnePass, ..meshes(3) },
            &[Entry::DrawClusters, Entry::Bin, Entry::Fill],
        ))
        .chain(at(dressed, &[Entry::Transform, Entry::Assemble, Entry::ShadeBlocks]))
        .chain(at(Kernel { shader: Shader::Cloud, ..meshes(2) }, &[Entry::Resolve]))
        .chain([Entry::CopyDepths, Entry::Blur, Entry::Stack].map(Kernel::plain))
        .chain(kinds.map(|kind| Kernel::plain(Entry::Darken(kind))))
        .chain(at(shapes(1), &[Entry::ShadeBlocks, Entry::Resolve, Entry::Blend]))
        .chain([2, 8].map(|aa| Kernel { aa, ..Kernel::plain(Entry::Resolve) }))
        .chain([Entry::Scan, Entry::Image, Entry::Margin, Entry::CoverRows].map(Kernel::plain))
        .chain(at(shapes(1), &[Entry::CoverPixels]))
        .collect()
}

/// Each with its module: all of those on the narrow tier, and those that differ most on the wide one.
fn on_both_tiers() -> Vec<(Kernel, Module)> {
    let packed = Kernel {
        corners: 3,
        sink: Sink::Packed,
        ..Kernel::new(Entry::Scan, PrimitiveSource::Meshes)
    };
    let wide = [Entry::Scan, Entry::DrawClusters, Entry::Fill, Entry::Resolve]
        .map(|entry| (Kernel { entry, ..packed }, Tier::Wide));
    let all = kernels().into_iter().map(|kernel| (kernel, Tier::Narrow)).chain(wide);
    all.map(|(kernel, tier)| (kernel, kernel.module(tier))).collect()
}

fn parse(source: &str) -> naga::Module {
    naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
}

#[test]
fn every_kernel_translates_to_spirv_msl_hlsl_and_glsl() {
    for (kernel, linked) in on_both_tiers() {
        let (source, is_wide) = (linked.link(), linked.tier == Tier::Wide);
        let capabilities = if is_wide { Capabilities::all() } else { Capabilities::default() };
        let (module, declared) = (parse(&source), overrides(&source));
        let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module).unwrap();
        let constants = kernel.constants().map(|(name, value)| (name.into(), value.into()));
        let constants = constants.into_iter().filter(|(name, _)| declared.contains(name)).collect();
        let entry = Some((ShaderStage::Compute, kernel.entry.name()));
        let (module, info) =
            pipeline_constants::process_overrides(&module, &info, entry, &constants).unwrap();

        let options =
            spv::Options { lang_version: (1, if is_wide { 3 } else { 0 }), ..Default::default() };
        assert!(!spv::write_vec(&module, &info, &options, None).unwrap().is_empty());

        let shader_model = if is_wide { hlsl::ShaderModel::V6_6 } else { hlsl::ShaderModel::V5_1 };
        let options = hlsl::Options { shader_model, ..Default::default() };
        let (mut text, pipeline) = (String::new(), Default::default());
        let direct3d =
            hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(direct3d.entry_point_names.iter().all(Result::is_ok), "{kernel:?}");
        // Neither Metal nor OpenGL has the wide tier.
        if is_wide {
            continue;
        }

        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(metal.entry_point_names.iter().all(Result::is_ok), "{kernel:?}");

        let options = glsl::Options { version: glsl::Version::new_gles(310), ..Default::default() };
        let pipeline = glsl::PipelineOptions {
            shader_stage: ShaderStage::Compute,
            entry_point: kernel.entry.name().into(),
            multiview: None,
        };
        glsl::Writer::new(&mut text, &module, &info, &options, &pipeline, Default::default())
            .unwrap()
            .write()
            .unwrap();
    }
}

/// The identifiers in a file that could name something in another: not fields, nor its own names.
fn free_names(text: &str) -> BTreeSet<String> {
    let code = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split("//").next().unwrap());
    let code = Vec::from_iter(code).join("\n");
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut used, mut bound) = (BTreeSet::new(), BTreeSet::new());
    for word in code.split(|letter| !is_letter(letter)).filter(|word| !word.is_empty()) {
        let (before, rest) = code.split_at(word.as_ptr().addr() - code.as_ptr().addr());
        let after = &rest[word.len()..];
        let is_declared =
            ["let ", "var ", "fn ", "const ", "struct "].iter().any(|it| before.ends_with(it));
        // A local may hide a function in one place, while another place calls it.
        match () {
            () if before.ends_with('.') => {}
            () if is_declared || after.starts_with(':') => drop(bound.insert(word.to_owned())),
            () => drop(used.insert((word.to_owned(), after.starts_with('(')))),
        }
    }
    let own = declared_names(text);
    let is_free = |(word, is_call): &(String, bool)| {
        !own.contains(&**word)
            && (*is_call || !bound.contains(word) || code.contains(&format!(" {word} = params.")))
    };
    used.into_iter().filter(is_free).map(|(word, _)| word).collect()
}

fn declared_names(text: &str) -> BTreeSet<&str> {
    let name = |line| {
        let keywords = ["fn ", "const ", "struct ", "alias ", "override "];
        let rest = keywords.iter().find_map(|keyword| str::strip_prefix(line, keyword));
        let is_variable = str::starts_with(line, "var") || line.starts_with("@group");
        let variable = || line.split(':').next()?.rsplit(' ').next().filter(|_| is_variable);
        rest.and_then(|rest| rest.split(['(', ' ', ':']).next()).or_else(variable)
    };
    text.lines().filter_map(name).collect()
}

#[test]
fn each_file_imports_just_what_it_uses() {
    fn walk(
        module: &Module,
        name: &'static str,
        above: &[&str],
        seen: &mut BTreeSet<&'static str>,
    ) {
        assert!(!above.contains(&name), "{name} imports itself, through {above:?}");
        seen.insert(name);
        for import in file(name).lines().filter_map(|line| module.import(line)) {
            walk(module, import, &[above, &[name]].concat(), seen);
        }
    }
    let (mut all, mut faults) = (BTreeSet::new(), BTreeSet::new());
    for module in
        HashSet::<Module>::from_iter(on_both_tiers().into_iter().map(|(_, module)| module))
    {
        let mut linked = BTreeSet::new();
        walk(&module, module.root, &[], &mut linked);
        for &name in &linked {
            let free = free_names(file(name));
            let is_used =
                |other: &&str| declared_names(file(other)).iter().any(|&it| free.contains(it));
            let used = BTreeSet::from_iter(linked.iter().copied().filter(is_used));
            let named = |name, start: &'static str| {
                let lines = file(name).lines().filter(move |line| line.starts_with(start));
                lines.filter_map(|line| module.import(line))
            };
            let offers = |name| BTreeSet::from_iter(named(name, "#export").chain([name]));
            let offered = BTreeSet::from_iter(named(name, "#").flat_map(offers));
            let unused = named(name, "#import").filter(|&it| offers(it).is_disjoint(&used));
            faults.extend(used.difference(&offered).map(|it| format!("{name} must import {it}")));
            faults.extend(unused.map(|it| format!("{name} does not use {it}")));
        }
        all.extend(linked);
    }
    assert_eq!(faults, BTreeSet::new());
    assert_eq!(all, FILES.iter().map(|&(name, _)| name).collect());
}

#[test]
fn every_stage_has_storage_bindings_to_spare() {
    use wgpu::{BindingType::Buffer, BufferBindingType::Storage};
    for kernel in kernels() {
        let bindings = kernel.groups().into_iter().flatten().flat_map(|group| group.bindings());
        let taken =
            bindings.filter(|(_, it)| matches!(it, Buffer { ty: Storage { .. }, .. })).count();
        // WebGPU promises 8. Materials are for the stages that shade meshes.
        let shades = matches!(kernel.entry, Entry::ShadeBlocks | Entry::Resolve);
        assert!(
            taken <= if shades && kernel.source == PrimitiveSource::Meshes { 2 } else { 7 },
            "{kernel:?}"
        );
    }
}

#[test]
fn rust_and_wgsl_lay_their_structs_out_alike() {
    let in_wgsl = |module: &naga::Module, name: &str| {
        let found =
            module.types.iter().find(|(_, definition)| definition.name.as_deref() == Some(name));
        let TypeInner::Struct { members, span } = &found.unwrap().1.inner else { panic!("{name}") };
        let offsets = members.iter().map(|it| (it.name.clone().unwrap(), it.offset as usize));
        (*span as usize, Vec::from_iter(offsets))
    };
    type Layout = (usize, Vec<(&'static str, usize)>);
    let check = |kernel: Kernel, structs: &[(&str, Layout)]| {
        let module = parse(&kernel.module(Tier::Narrow).link());
        for (name, (size, fields)) in structs {
            let fields = fields.iter().map(|&(field, offset)| (field.to_owned(), offset)).collect();
            assert_eq!(in_wgsl(&module, name), (*size, fields), "{name}");
        }
    };
    macro_rules! layout {
        ($name:ty: $($field:ident)+) => {
            (size_of::<$name>(), vec![$((stringify!($field), offset_of!($name, $field))),+])
        };
    }
    let (meshes, shapes) = (|entry| Kernel::new(entry, PrimitiveSource::Meshes), Kernel::plain);
    check(
        meshes(Entry::Assemble),
        &[
            ("AssembleParams", AssembleParams::layout()),
            ("DrawParams", DrawParams::layout()),
            ("Placement", Placement::layout()),
            ("Row", layout!(Row: weights shift offset exponent)),
            ("Matrix", layout!(Matrix: rows)),
            ("Lighting", layout!(Lighting: lamps highlight ambient)),
            ("MeshVertex", layout!(MeshVertex: position normal)),
            ("Silhouette", layout!(Silhouette: normals shows)),
        ],
    );
    check(
        meshes(Entry::Choose),
        &[
            ("CullParams", CullParams::layout()),
            ("ListParams", ListParams::layout()),
            ("PyramidParams", PyramidParams::layout()),
            ("Instance", Instance::layout()),
        ],
    );
    check(meshes(Entry::ReduceCells), &[("ReduceParams", ReduceParams::layout())]);
    check(meshes(Entry::LaunchClusters), &[("LaunchParams", LaunchParams::layout())]);
    check(meshes(Entry::AssembleClusters), &[("ClusterParams", ClusterParams::layout())]);
    check(meshes(Entry::AssembleInstances), &[("InstancesParams", InstancesParams::layout())]);
    check(meshes(Entry::Fill), &[("CellParams", CellParams::layout())]);
    check(
        meshes(Entry::DrawSmall(Rasterizer::Line)),
        &[
            ("RasterParams", RasterParams::<MeshSource, DepthSink>::layout()),
            ("GridParams", GridParams::layout()),
            ("SourceParams", MeshSource::layout()),
            ("SinkParams", DepthSink::layout()),
        ],
    );
    check(
        shapes(Entry::DrawSmall(Rasterizer::Polygon)),
        &[
            ("RasterParams", RasterParams::<ShapeSource, LayerSink>::layout()),
            ("SourceParams", ShapeSource::layout()),
            ("SinkParams", LayerSink::layout()),
            ("Polygon", layout!(PolygonBox: low size scratch_at id rule padding)),
        ],
    );
    check(
        meshes(Entry::Resolve),
        &[
            ("ResolveParams", ResolveParams::<MeshShading>::layout()),
            ("ColorPlaneParams", ColorPlaneParams::layout()),
            ("BlockParams", BlockParams::layout()),
            ("ShadeParams", MeshShading::layout()),
        ],
    );
    check(
        shapes(Entry::Blend),
        &[
            ("BlendParams", BlendParams::layout()),
            ("ShadeParams", ShapeShading::layout()),
            ("Cell", layout!(Cell: column band first_mark end_mark)),
            ("Mark", layout!(Mark: mask id)),
            ("Gradient", layout!(Gradient: corners colors count)),
            ("Vertex", layout!(Vertex: position matrix)),
        ],
    );
    check(
        shapes(Entry::Image),
        &[("ImageParams", ImageParams::layout()), ("Strip", layout!(Strip: x y colors))],
    );
    check(
        Kernel { shader: Shader::Material, ..meshes(Entry::ShadeBlocks) },
        &[
            ("ShadeParams", MaterialShading::layout()),
            ("Lights", layout!(Lights: lamps strengths eye cue)),
            ("MapParams", layout!(MapParams: size at reduction unit radius strength)),
        ],
    );
    check(
        Kernel { shader: Shader::Cloud, ..meshes(Entry::Resolve) },
        &[("ShadeParams", CloudShading::layout())],
    );
    let mut command = layout!(Command: verb edges number paint);
    command.1[1].0 = "counts";
    check(
        shapes(Entry::CoverPixels),
        &[
            ("CoverParams", CoverParams::layout()),
            ("Cell", layout!(coverage::Cell: place first end scratch)),
            ("Command", command),
        ],
    );
    check(shapes(Entry::Blur), &[("DarkenParams", DarkenParams::layout())]);
    check(shapes(Entry::Stack), &[("StackParams", StackParams::layout())]);
    check(shapes(Entry::Margin), &[("MarginParams", MarginParams::layout())]);
    check(shapes(Entry::Scan), &[("ScanParams", ScanParams::layout())]);

    let mut header =
        layout!(QueueHeader: finished arriving items pieces first_piece spent overrun peeled);
    header.1.push(("entries", header.0));
    check(shapes(Entry::Scan), &[("Queue", (header.0 + 8, header.1))]);
}
